// The one place in which a target's kind decides the form of its fixes.

import type { Survey } from "../../detect/survey.ts";
import type { Venue } from "../venue.ts";
import { dockerfile } from "./dockerfile.ts";
import { hostShell, rootShell } from "./shell.ts";

export function venueOf({ system }: Survey): Venue {
  switch (system.kind) {
    case "host":
    case "process":
      return hostShell;
    case "directory":
    case "memory":
      return rootShell;
    case "image":
    case "container":
    case "service":
      return dockerfile;
  }
}

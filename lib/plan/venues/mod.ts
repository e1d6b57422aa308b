// The one place in which a target's kind decides the form of its fixes.

import type { Survey } from "../../detect/survey.ts";
import { isVisible } from "../../system/files.ts";
import type { Step } from "../step.ts";
import type { Venue } from "../venue.ts";
import { compose, runOptions } from "./container.ts";
import { dockerfile } from "./dockerfile.ts";
import { hostShell, rootShell } from "./shell.ts";

/** systemd hands none of a container's variables to its services, so it is mended as a host is. */
const bootedShell: Venue = { ...hostShell, id: "container-shell" };

/** `steps` are those that its problems offer. */
export function venueOf({ system }: Survey, steps: readonly Step[] = []): Venue {
  // A mount is made from outside, also where the doctor itself runs in the container.
  const unmounts = steps.some((step) => step.do === "unmount");
  switch (system.kind) {
    case "host":
    case "process":
      if (unmounts) return runOptions;
      return system.hasOwnRoot ? rootShell : hostShell;
    case "directory":
    case "memory":
      return system.mounts?.().length ? runOptions : rootShell;
    case "image":
      return system.mounts?.().length ? runOptions : dockerfile;
    case "container":
      return !unmounts && isVisible(system, "/run/systemd/system") ? bootedShell : runOptions;
    case "service":
      return compose;
  }
}

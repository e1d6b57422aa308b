import { systemUpdate } from "./_managers.ts";
import type { Definition } from "./_types.ts";
import { generic } from "./generic.ts";

export const ubuntuCore: Definition = {
  ...generic,
  family: "ubuntu-core",
  ids: ["ubuntu-core"],
  writable: "/etc/writable",
  isNativeLink: (destination) => destination === "/etc/writable/localtime",
  setZone: () => undefined,
  packages: { ...generic.packages, managers: [systemUpdate("snap refresh")] },
};

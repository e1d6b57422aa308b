import type { Definition, PackageManager } from "./_types.ts";
import { generic } from "./generic.ts";

const emerge: PackageManager = {
  program: "emerge",
  command: (action, packages) =>
    `${action === "upgrade" ? "emerge --sync && " : ""}emerge --oneshot ${packages}`,
};

export const gentoo: Definition = {
  ...generic,
  family: "gentoo",
  ids: ["gentoo"],
  markers: ["/etc/gentoo-release"],
  packages: { managers: [emerge], zoneData: () => ["sys-libs/timezone-data"] },
};

import type { Definition, PackageManager } from "./_types.ts";
import { generic } from "./generic.ts";

const pacman: PackageManager = {
  program: "pacman",
  // Arch does not support upgrading one package alone.
  command: (_action, packages) => `pacman -Syu --noconfirm ${packages}`,
};

export const arch: Definition = {
  ...generic,
  family: "arch",
  ids: ["arch", "archlinux"],
  markers: ["/etc/arch-release"],
  packages: { ...generic.packages, managers: [pacman] },
};

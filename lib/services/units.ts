import type { System } from "../system/types.ts";
import { type ServiceItem, toItem } from "./login.ts";
import { timerJobs, unitTzZones } from "./unit_zones.ts";

export function systemdZones(system: System): ServiceItem[] {
  return [...unitTzZones(system), ...timerJobs(system).flatMap(({ zone }) => zone ?? [])].map(
    toItem,
  );
}

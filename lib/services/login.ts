import { AccessError } from "../system/access_error.ts";
import type { System } from "../system/types.ts";
import { pamEnvZones } from "./pam_env.ts";
import type { ServiceZone } from "./types.ts";

export type ServiceItem = ServiceZone | { readonly skipped: string };

export function toItem(item: ServiceZone | AccessError): ServiceItem {
  return item instanceof AccessError ? { skipped: item.message } : item;
}

export function loginZones(system: System): ServiceItem[] {
  return pamEnvZones(system).map(toItem);
}

import type { System } from "../system/types.ts";
import { anacronZones } from "./anacron.ts";
import { cronJobs } from "./cron_jobs.ts";
import { type ServiceItem, toItem } from "./login.ts";

export function cronZones(system: System, isDebian: boolean): ServiceItem[] {
  const { jobs = [], skipped = [] } = cronJobs(system, /TZ/, !isDebian) ?? {};
  return [...anacronZones(system), ...skipped, ...jobs.flatMap(({ zones }) => zones)].map(toItem);
}

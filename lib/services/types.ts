/** A zone that a service's configuration names. */
export interface ServiceZone {
  readonly path: string;
  readonly line: number;
  /** `TZ`, `CRON_TZ` or `OnCalendar`. */
  readonly key: string;
  /** As the service's manager will pass it on. */
  readonly value: string;
  /** A `TZDIR` that is set beside it. */
  readonly tzdir?: string;
  /** Set if the line is so malformed that it is ignored; the end of a sentence. */
  readonly flaw?: string;
}

/** A zone, or the reason why a file could not be checked. */
export type ServiceItem = ServiceZone | { readonly skipped: string };

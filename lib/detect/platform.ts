export { hasLoader } from "../platforms/_libc.ts";
export type { Family, Platform } from "../platforms/_public.ts";

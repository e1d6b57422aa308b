export { LOCALTIME, TIMEZONE } from "../platforms/_name_formats.ts";

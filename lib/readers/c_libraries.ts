// The two C libraries as readers. Their models are the ones that detection uses.

import { hasLoader, type Platform } from "../detect/platform.ts";
import type { Reader } from "./reader.ts";

function cLibrary(id: Platform["libc"]): Reader {
  return {
    id,
    label: id,
    // On a musl system, a glibc loader is usually a stand-in that runs on musl.
    isPresent: ({ platform, system }) =>
      platform.libc === id || (id === "musl" && hasLoader(system, id)),
    predict(survey) {
      const tz = survey.platform.libc === id ? survey.setting()?.value : survey.tz;
      const { zone, certain, reason } = survey.clock(tz, id);
      return { name: null, zone, certain, reason };
    },
  };
}

export const glibc: Reader = cLibrary("glibc");
export const musl: Reader = cLibrary("musl");

// A Compose service as a system: its image, under its environment and its mounts.

import { AccessError, orDenied } from "../system/access_error.ts";
import { normalize } from "../system/path.ts";
import type { Environment, System } from "../system/types.ts";
import { viewOf } from "../system/view.ts";
import { type BindMount, outermostFirst, withMount } from "./bind_mount.ts";
import type { Service } from "./compose_project.ts";

const ZONE_PATH = /^\/etc(?:\/(?:localtime|timezone|TZ))?$|\/zoneinfo(?:\/|$)/;

function isAboutZone({ destination }: BindMount): boolean {
  return ZONE_PATH.test(normalize(destination));
}

/** A checkout lacks many of the files that a deployment mounts, and few of them matter. */
function withMountIfPossible(system: System, bind: BindMount): System {
  const mounted = orDenied(() =>
    withMount(system, isAboutZone(bind) ? bind : { ...bind, createsSource: false })
  );
  if (!(mounted instanceof AccessError)) return mounted;
  if (isAboutZone(bind)) throw mounted;
  return system;
}

/** An entry point of the service's own also clears the image's command. */
function commandOf({ entrypoint, command }: Service, image: System): readonly string[] | undefined {
  if (!entrypoint && !command) return image.command;
  return [...entrypoint ?? image.image?.entrypoint ?? [], ...command ?? []];
}

export function serviceSystem(service: Service, image: System, given: Environment): System {
  const env = { ...service.environment, ...given };
  const envSteps = Object.entries(image.image?.envSteps ?? {})
    .filter(([name]) => !Object.hasOwn(env, name));
  return outermostFirst(service.mounts).reduce(withMountIfPossible, {
    ...viewOf(image),
    kind: "service",
    label: service.name,
    image: { ...image.image, envSteps: Object.fromEntries(envSteps) },
    command: commandOf(service, image),
    env: (name) => Object.hasOwn(env, name) ? env[name] : image.env(name),
  });
}

/** No image is not an empty image: its files and its own variables are unknown. */
export function serviceWithoutImage(service: Service, reason: string, given: Environment): System {
  const env = { ...service.environment, ...given };
  const denial = new AccessError("read the files of", service.name, `there is no image. ${reason}`);
  const deny = () => {
    throw denial;
  };
  const mounts = service.mounts.map(({ source, destination }) => ({
    point: normalize(destination),
    source,
  }));
  return {
    kind: "service",
    label: service.name,
    unknown: { part: "files", reason },
    env: (name) => Object.hasOwn(env, name) ? env[name] : deny(),
    entry: deny,
    read: deny,
    list: deny,
    mounts: () => mounts,
  };
}

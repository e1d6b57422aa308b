// The services in what `docker compose config --format json` prints.

import { memorySystem } from "../system/memory.ts";
import { decodeText } from "../system/text.ts";
import type { Environment, System } from "../system/types.ts";
import type { BindMount } from "./bind_mount.ts";
import { type Fields, fieldsOf, isFields, parseFields, textOf, textsOf } from "./json.ts";

export interface Service {
  readonly name: string;
  /** For one that is only built, the name that Compose gives the result. */
  readonly image: string | undefined;
  /** False if the name means nothing in a registry, or the file forbids pulling. */
  readonly mayPull: boolean;
  readonly platform: string | undefined;
  /** `undefined` removes a variable of the image. */
  readonly environment: Environment;
  readonly entrypoint: readonly string[] | undefined;
  readonly command: readonly string[] | undefined;
  readonly mounts: readonly BindMount[];
}

/** Compose doubles each `$`, so that it could read its own output again. */
function undoubled(text: string): string {
  return text.replaceAll("$$", "$");
}

function listOf(value: unknown): Fields[] {
  return Array.isArray(value) ? value.map(fieldsOf) : [];
}

function environmentOf(service: Fields): Environment {
  const entries = Object.entries(fieldsOf(service.environment));
  return Object.fromEntries(
    entries.map(([name, value]) => [name, value === null ? undefined : String(value)]),
  );
}

function volumeMounts(service: Fields, machine: System): BindMount[] {
  return listOf(service.volumes).flatMap((volume) => {
    const source = textOf(volume.source);
    const destination = textOf(volume.target);
    // A named volume starts as a copy of what the image has there.
    if (volume.type !== "bind" || !source || !destination) return [];
    // The short syntax implies it. Newer releases print the field only where it is false.
    const createsSource = isFields(volume.bind) && volume.bind.create_host_path !== false;
    return [{ source, destination, from: machine, path: source, createsSource }];
  });
}

/** Outside a swarm, a config is a file that is mounted or copied in. */
function configMounts(service: Fields, project: Fields, machine: System): BindMount[] {
  return listOf(service.configs).flatMap((use) => {
    const name = String(use.source);
    const { file, content } = fieldsOf(fieldsOf(project.configs)[name]);
    const destination = textOf(use.target) ?? `/${name}`;
    if (typeof file === "string") return [{ source: file, destination, from: machine, path: file }];
    if (typeof content !== "string") return [];
    return [{ source: name, destination, from: memorySystem({ "/file": content }), path: "/file" }];
  });
}

function serviceOf(name: string, project: Fields, machine: System): Service {
  const services = fieldsOf(project.services);
  const service = fieldsOf(services[name]);
  const named = textOf(service.image);
  const built = service.build ? `${project.name}-${name}`.toLowerCase() : undefined;
  const lenders = textsOf(service.volumes_from) ?? [];
  const borrowed = lenders.map((lender) => fieldsOf(services[lender.split(":")[0]!]));
  return {
    name,
    image: named ?? built,
    mayPull: named !== undefined && !["never", "build"].includes(String(service.pull_policy)),
    platform: textOf(service.platform),
    environment: environmentOf(service),
    entrypoint: textsOf(service.entrypoint),
    command: textsOf(service.command),
    mounts: [
      ...[...borrowed, service].flatMap((owner) => volumeMounts(owner, machine)),
      ...configMounts(service, project, machine),
    ],
  };
}

/** A Compose file can be JSON too, but Compose's output never has these short forms. */
function isUnsettled(service: Fields): boolean {
  const volumes = Array.isArray(service.volumes) ? service.volumes : [];
  return Array.isArray(service.environment) || !volumes.every(isFields);
}

/** `machine` has the sources of the mounts. No error quotes the text. */
export function parseProject(bytes: Uint8Array, machine: System): Service[] {
  const { text } = decodeText(bytes);
  const project = parseFields(undoubled(text));
  const services = project?.services;
  if (!project || !isFields(services) || Object.values(services).map(fieldsOf).some(isUnsettled)) {
    const state = text.trim() === "" ? "it is empty, and not" : "it is not";
    throw new SyntaxError(
      `Cannot read the Compose project: ${state} what "docker compose config --format json" prints`,
    );
  }
  const names = Object.keys(services);
  if (names.length === 0) {
    throw new RangeError(
      "Cannot check the Compose project: it has no service; COMPOSE_PROFILES chooses profiles",
    );
  }
  return names.map((name) => serviceOf(name, project, machine));
}

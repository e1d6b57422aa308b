// Registry credentials from Docker's and Podman's files and helpers. No error here quotes them.

import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { errorState } from "../system/access_error.ts";
import { processEnv, requirePermission } from "../system/runtime.ts";
import { decodeText } from "../system/text.ts";
import { asObject, asText, type Json } from "./documents.ts";
import { DOCKER_HUB, type Reference } from "./reference.ts";

/** `basic` is the base64 of `user:password`. */
export type Credentials = { readonly basic: string } | { readonly identityToken: string };

export interface Lookup {
  readonly credentials?: Credentials;
  /** What went wrong on the way, to be told only if access is then refused. */
  readonly problems: readonly string[];
}

const HUB_KEY = "https://index.docker.io/v1/";
const HELPER_TIMEOUT = 30_000;

function configPaths(): string[] {
  const under = (variable: string, path: string) =>
    processEnv(variable) ? processEnv(variable) + path : undefined;
  return [
    under("REGISTRY_AUTH_FILE", ""),
    under("DOCKER_CONFIG", "/config.json") ?? under("HOME", "/.docker/config.json") ??
      under("USERPROFILE", "/.docker/config.json"),
    under("XDG_RUNTIME_DIR", "/containers/auth.json"),
    under("XDG_CONFIG_HOME", "/containers/auth.json") ??
      under("HOME", "/.config/containers/auth.json"),
  ].filter((path) => path !== undefined);
}

function parseSecretly(text: string, what: string): Json {
  try {
    return asObject(JSON.parse(text));
  } catch {
    throw new SyntaxError(`${what} is not valid JSON`);
  }
}

function fromPair(user: string, secret: string): Credentials | undefined {
  if (secret === "") return undefined;
  return user === "<token>"
    ? { identityToken: secret }
    : { basic: Buffer.from(`${user}:${secret}`).toString("base64") };
}

function fromHelper(name: string, host: string): Credentials | undefined {
  const command = `docker-credential-${name}`;
  if (!/^[\w.-]+$/.test(name)) {
    throw new Error("a credential helper has a name that is no plain word");
  }
  requirePermission("run", command);
  const input = host === DOCKER_HUB ? HUB_KEY : host;
  const { status, stdout, error } = spawnSync(command, ["get"], {
    input,
    encoding: "utf8",
    timeout: HELPER_TIMEOUT,
  });
  if (status !== 0 && /not found/i.test(stdout ?? "")) return undefined;
  if (status !== 0) throw new Error(`${command} failed${error ? `: ${errorState(error)}` : ""}`);
  const { Username, Secret } = parseSecretly(stdout, `the answer of ${command}`);
  return fromPair(asText(Username), asText(Secret));
}

/** Docker's keys may be URLs, and Podman's may go on into the repository; the longest fit wins. */
function entryFor(table: unknown, { host, name }: Reference): unknown {
  const scope = (key: string) =>
    (/^https?:\/\/([^/]*)/.exec(key)?.[1] ?? key).replace(
      /^(?:index|registry-1)\.docker\.io/,
      DOCKER_HUB,
    );
  return Object.entries(asObject(table)).filter(([key]) =>
    `${host}/${name}/`.startsWith(`${scope(key)}/`)
  )
    .sort(([a], [b]) => scope(b).length - scope(a).length)[0]?.[1];
}

function fromAuths(config: Json, reference: Reference): Credentials | undefined {
  const { auth, identitytoken, username, password } = asObject(entryFor(config.auths, reference));
  if (asText(identitytoken)) return { identityToken: asText(identitytoken) };
  // Encoded afresh, so that stray characters cannot end up in an error about a header.
  const basic = Buffer.from(asText(auth), "base64").toString("base64");
  return basic ? { basic } : fromPair(asText(username), asText(password));
}

export function findCredentials(reference: Reference): Lookup {
  const problems: string[] = [];
  const attempt = <T>(find: () => T): T | undefined => {
    try {
      return find();
    } catch (error) {
      return void problems.push(errorState(error));
    }
  };
  for (const path of attempt(configPaths) ?? []) {
    const config = attempt(() => {
      requirePermission("read", path);
      return existsSync(path)
        ? parseSecretly(decodeText(readFileSync(path)).text, path)
        : undefined;
    }) ?? {};
    const helper = asText(entryFor(config.credHelpers, reference) ?? config.credsStore);
    const credentials = (helper ? attempt(() => fromHelper(helper, reference.host)) : undefined) ??
      fromAuths(config, reference);
    if (credentials) return { credentials, problems };
  }
  return { problems };
}

// The pull side of the OCI distribution API.

import { once } from "../system/remember.ts";
import { findCredentials } from "./credentials.ts";
import { asObject, asText, readDocument } from "./documents.ts";
import { type Answer, ATTEMPTS, ConnectionError, type Policy, request } from "./http.ts";
import type { Image } from "./image.ts";
import { type BlobStore, MANIFEST_TYPES, ociImage } from "./oci.ts";
import { DOCKER_HUB, isLoopback, parseReference, type Reference } from "./reference.ts";
import type { ImageOptions } from "./types.ts";

const DEFAULT_TIMEOUT = 30_000;

function challengeField(challenge: string, name: string): string | undefined {
  const match = new RegExp(`[\\s,]${name}=(?:"([^"]*)"|([^\\s,]*))`, "i").exec(
    challenge.replace(/^.*?\bBearer\b/is, ""),
  );
  return match?.[1] ?? match?.[2];
}

class Registry implements BlobStore {
  readonly #reference: Reference;
  readonly #policy: Policy;
  readonly #lookup = once(() => findCredentials(this.#reference));
  readonly #base: URL;
  #isSchemeKnown: boolean;
  #authorization: string | undefined;

  constructor(reference: Reference, timeout: number) {
    this.#reference = reference;
    const path = `${
      reference.host === DOCKER_HUB ? "registry-1.docker.io" : reference.host
    }/v2/${reference.name}/`;
    const allowsHttp = isLoopback(new URL(`https://${path}`));
    this.#base = new URL(`${allowsHttp ? "http" : "https"}://${path}`);
    this.#policy = { timeout, allowsHttp };
    this.#isSchemeKnown = !allowsHttp;
  }

  #refused(): Error {
    const { credentials, problems } = this.#lookup();
    const state = credentials ? "refused the credentials" : 'wants credentials; use "docker login"';
    return new Error(
      `${this.#reference.host} ${state}, or has no such image${
        problems.map((problem) => ` (${problem})`).join("")
      }`,
    );
  }

  async #token(challenge: string): Promise<string> {
    const { credentials } = this.#lookup();
    const realm = challengeField(challenge, "realm") ?? "";
    if (!URL.canParse(realm)) throw new Error(`${this.#reference.host} names no token service`);
    const url = new URL(realm);
    const isRefresh = credentials && "identityToken" in credentials;
    const form = isRefresh
      ? new URLSearchParams({
        grant_type: "refresh_token",
        refresh_token: credentials.identityToken,
        client_id: "tz-doctor",
      })
      : undefined;
    const service = challengeField(challenge, "service");
    if (service) (form ?? url.searchParams).set("service", service);
    (form ?? url.searchParams).set("scope", `repository:${this.#reference.name}:pull`);
    const authorization = credentials && "basic" in credentials
      ? `Basic ${credentials.basic}`
      : undefined;
    const answer = await request({ url, authorization, form }, this.#policy);
    if (answer.status !== 200) {
      answer.discard();
      throw answer.status < 404
        ? this.#refused()
        : new Error(`the token service ${url.host} answers ${answer.status}`);
    }
    const grant = asObject(await readDocument("the token service's answer", answer.body));
    const token = asText(grant.token) || asText(grant.access_token);
    if (!/^[!-~]+$/.test(token)) throw new Error(`the token service ${url.host} gave no token`);
    return `Bearer ${token}`;
  }

  async #authorize(challenge: string): Promise<string> {
    if (/\bBearer\b/i.test(challenge)) return await this.#token(challenge);
    const { credentials } = this.#lookup();
    if (credentials && "basic" in credentials) return `Basic ${credentials.basic}`;
    throw this.#refused();
  }

  /** On loopback, plain HTTP is tried first; a TLS server answers that with 400 or hangs up. */
  async #send(path: string): Promise<Answer> {
    const send = () =>
      request({
        url: new URL(path, this.#base),
        accept: MANIFEST_TYPES.join(", ") + ", */*;q=0.1",
        authorization: this.#authorization,
      }, this.#policy);
    if (this.#isSchemeKnown) return await send();
    this.#isSchemeKnown = true;
    const answer = await send().catch((error) => {
      if (!(error instanceof ConnectionError) || error.message.includes("refused")) throw error;
    });
    if (answer && answer.status !== 400) return answer;
    answer?.discard();
    this.#base.protocol = "https:";
    return await send();
  }

  async #get(path: string): Promise<Answer> {
    let answer = await this.#send(path);
    // Tokens expire, so this can happen at any request; but only the registry itself may ask.
    if (answer.status === 401 && answer.url.origin === this.#base.origin) {
      answer.discard();
      this.#authorization = await this.#authorize(answer.headers.get("www-authenticate") ?? "");
      answer = await this.#send(path);
    }
    if (answer.status === 200) return answer;
    answer.discard();
    if ([401, 403].includes(answer.status) && answer.url.origin === this.#base.origin) {
      throw this.#refused();
    }
    throw new Error(
      `${answer.url.host} answers ${answer.status}${answer.status === 404 ? " (not found)" : ""}`,
    );
  }

  /** A download that breaks is started again, and what was already passed on is dropped. */
  async *open(version: string, kind: "manifests" | "blobs"): AsyncGenerator<Uint8Array> {
    let delivered = 0;
    for (let attempt = 1;; attempt++) {
      const answer = await this.#get(`${kind}/${version}`);
      let position = 0;
      try {
        for await (const chunk of answer.body()) {
          const fresh = chunk.subarray(Math.max(delivered - position, 0));
          position += chunk.length;
          delivered += fresh.length;
          if (fresh.length > 0) yield fresh;
        }
        return;
      } catch (error) {
        if (!(error instanceof ConnectionError) || attempt === ATTEMPTS) throw error;
      }
    }
  }

  has(): boolean {
    return true;
  }
}

export async function registryImage(text: string, options: ImageOptions): Promise<Image> {
  const reference = parseReference(text);
  const registry = new Registry(reference, options.timeout ?? DEFAULT_TIMEOUT);
  const { version } = reference;
  const digest = version.includes(":") ? version : undefined;
  const top = await readDocument("its manifest", () => registry.open(version, "manifests"), {
    digest,
  });
  return await ociImage(registry, asObject(top), options);
}

// Requests with time-outs, bounded retries, and redirects that leave credentials behind.
// Errors name hosts only: a URL's query or a server's answer could hold a secret.

import { setTimeout as sleep } from "node:timers/promises";
import { errorCode } from "../system/access_error.ts";
import { requirePermission } from "../system/runtime.ts";
import { isLoopback } from "./reference.ts";

export const ATTEMPTS = 4;
const MAX_REDIRECTS = 5;
const FIRST_PAUSE = 200;
const LONGEST_PAUSE = 30_000;
const RETRIED = [408, 429, 500, 502, 503, 504];

export interface Policy {
  /** Milliseconds of silence. */
  readonly timeout: number;
  /** Only a registry on loopback may send us to plain HTTP, and only to loopback. */
  readonly allowsHttp: boolean;
}

export interface Request {
  readonly url: URL;
  readonly accept?: string;
  readonly authorization?: string;
  readonly form?: URLSearchParams;
}

export interface Answer {
  /** Where it came from, after redirects. */
  readonly url: URL;
  readonly status: number;
  readonly headers: Headers;
  body(): AsyncGenerator<Uint8Array>;
  discard(): void;
}

/** The connection failed or broke; another try may do better. */
export class ConnectionError extends Error {}

function connectionState(error: unknown): string {
  const text = [error, error instanceof Error ? error.cause : ""].map((part) =>
    `${errorCode(part)} ${part}`
  ).join(" ");
  if (/refused/i.test(text)) return "the connection was refused";
  if (/dns|ENOTFOUND|EAI_AGAIN/i.test(text)) return "the name does not resolve";
  return /certificate|CERT/.test(text) ? "its certificate is not trusted" : "the connection failed";
}

async function send(
  { url, accept, authorization, form }: Request,
  { timeout, allowsHttp }: Policy,
): Promise<Answer> {
  if (url.protocol !== "https:" && !(url.protocol === "http:" && allowsHttp && isLoopback(url))) {
    throw new Error(`it leads to ${url.host} without HTTPS`);
  }
  requirePermission("net", `${url.hostname}:${url.port || (url.protocol === "https:" ? 443 : 80)}`);
  const controller = new AbortController();
  const inTime = async <T>(step: Promise<T>): Promise<T> => {
    const timer = setTimeout(() => controller.abort(), timeout);
    try {
      return await step;
    } catch (error) {
      if (controller.signal.aborted) {
        throw new Error(`${url.host} timed out after ${timeout / 1000} seconds`);
      }
      throw new ConnectionError(`${url.host} cannot be reached: ${connectionState(error)}`);
    } finally {
      clearTimeout(timer);
    }
  };
  const headers = {
    "accept-encoding": "identity",
    "user-agent": "tz-doctor",
    ...accept && { accept },
    ...authorization && { authorization },
  };
  const { signal } = controller;
  const response = await inTime(
    fetch(url, { method: form ? "POST" : "GET", body: form, headers, redirect: "manual", signal }),
  );
  const reader = response.body?.getReader();
  const discard = () => void reader?.cancel().catch(() => {});
  async function* body() {
    try {
      for (
        let next = await inTime(reader!.read());
        !next.done;
        next = await inTime(reader!.read())
      ) yield next.value;
    } finally {
      discard();
    }
  }
  return {
    url,
    status: response.status,
    headers: response.headers,
    body: reader ? body : async function* () {},
    discard,
  };
}

async function follow(request: Request, policy: Policy): Promise<Answer> {
  const { origin, host } = request.url;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const answer = await send(request, policy);
    const location = answer.headers.get("location");
    if (![301, 302, 303, 307, 308].includes(answer.status) || !location) return answer;
    answer.discard();
    if (!URL.canParse(location, request.url.href)) {
      throw new Error(`${host} redirects to something that is no URL`);
    }
    const url = new URL(location, request.url);
    request = url.origin === origin ? { ...request, url } : { url, accept: request.accept };
  }
  throw new Error(`${host} redirects too many times`);
}

function retryAfter({ headers }: Answer): number | undefined {
  const value = headers.get("retry-after") ?? "";
  const pause = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isNaN(pause) ? undefined : Math.max(pause, 0);
}

export async function request(first: Request, policy: Policy): Promise<Answer> {
  for (let attempt = 1;; attempt++) {
    let pause = FIRST_PAUSE * 2 ** (attempt - 1);
    try {
      const answer = await follow(first, policy);
      if (!RETRIED.includes(answer.status) || attempt === ATTEMPTS) return answer;
      answer.discard();
      pause = retryAfter(answer) ?? pause;
      if (pause > LONGEST_PAUSE) {
        throw new Error(
          `${answer.url.host} answers ${answer.status} and asks to wait ${
            Math.ceil(pause / 1000)
          } seconds`,
        );
      }
    } catch (error) {
      if (!(error instanceof ConnectionError) || attempt === ATTEMPTS) throw error;
    }
    await sleep(pause);
  }
}

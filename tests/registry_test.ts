// Every server here is a stand-in on loopback.

import { assertEquals, assertFalse, assertRejects, assertStringIncludes } from "@std/assert";
import { ConnectionError } from "../lib/image/connection_error.ts";
import { parseReference } from "../lib/image/reference.ts";
import { detect, openImage } from "../mod.ts";
import { cli, debian, inRoot, linkedTo } from "./_fixture.ts";
import { image } from "./_images.ts";

const BUILT = await image([debian(linkedTo("Asia/Tokyo"))]);
const LAYER = BUILT.manifest.layers[0].digest;
const BASIC = btoa("me:hunter2");

function content(request) {
  const version = new URL(request.url).pathname.split("/").at(-1);
  const bytes = BUILT.blobs.get(version === "1" ? BUILT.descriptor.digest : version);
  return new Response(bytes, { status: bytes ? 200 : 404 });
}

async function serving(handler, use) {
  const server = Deno.serve({
    hostname: "127.0.0.1",
    port: 0,
    onListen() {},
    onError: () => new Response(),
  }, handler);
  try {
    return await use(`127.0.0.1:${server.addr.port}`);
  } finally {
    await server.shutdown();
  }
}

const pull = async (host, options?, version = ":1") =>
  detect({ system: await openImage(`docker://${host}/team/app${version}`, options) }).name;
const challenge = (value) =>
  new Response(null, { status: 401, headers: { "www-authenticate": value } });

/** The command line, with a home that holds `files` and no other source of credentials. */
function pullWith(host, files, variables = {}) {
  return inRoot(files, (HOME) => {
    const env = {
      HOME,
      DENO_DIR: Deno.env.get("DENO_DIR") ?? denoDir,
      PATH: `${HOME}/bin:/usr/bin:/bin`,
      DOCKER_CONFIG: "",
      REGISTRY_AUTH_FILE: "",
      XDG_CONFIG_HOME: "",
      XDG_RUNTIME_DIR: `${HOME}/run`,
      DOCKER_AUTH_CONFIG: "",
      ...variables,
    };
    return cli(["detect", "--image", `docker://${host}/team/app:1`], { env });
  });
}
const { denoDir } = JSON.parse(
  new TextDecoder().decode(
    new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout,
  ),
);

Deno.test("a reference is read as Docker reads it", () => {
  assertEquals(parseReference("docker://debian"), {
    host: "docker.io",
    name: "library/debian",
    version: "latest",
  });
  assertEquals(parseReference("docker://localhost:5000/a/b:1.0"), {
    host: "localhost:5000",
    name: "a/b",
    version: "1.0",
  });
  assertEquals(parseReference(`docker://team/app:1@${LAYER}`), {
    host: "docker.io",
    name: "team/app",
    version: LAYER,
  });
});

Deno.test("an image is pulled by tag or digest, and verified", async () => {
  await serving(content, async (host) => {
    assertEquals([await pull(host), await pull(host, {}, `@${BUILT.descriptor.digest}`)], [
      "Asia/Tokyo",
      "Asia/Tokyo",
    ]);
    await assertRejects(() => pull(host, {}, ":2"), Error, "404 (not found)");
  });
  await serving(
    () => new Response(BUILT.blobs.get(BUILT.descriptor.digest)),
    (host) => assertRejects(() => pull(host, {}, `@${LAYER}`), Error, "does not match its digest"),
  );
});

Deno.test("credentials come from Docker's and Podman's files and helpers, and are never shown", () =>
  serving(
    (request) =>
      request.headers.get("authorization") === `Basic ${BASIC}`
        ? content(request)
        : challenge('Basic realm="r"'),
    async (host) => {
      const helper = {
        content:
          `#!/bin/sh\n[ "$1 $(cat)" = "get ${host}" ] && echo '{"Username":"me","Secret":"hunter2"}'\n`,
        mode: 0o755,
      };
      const accepted = [
        {
          "/.docker/config.json": `\uFEFF${
            JSON.stringify({ auths: { [`https://${host}/v1/`]: { auth: BASIC } } })
          }`,
        },
        {
          "/run/containers/auth.json": JSON.stringify({
            auths: { [host]: { auth: btoa("no:no") }, [`${host}/team`]: { auth: BASIC } },
          }),
        },
        {
          "/.docker/config.json": JSON.stringify({
            credsStore: "none",
            credHelpers: { [host]: "own" },
          }),
          "/bin/docker-credential-own": helper,
        },
      ];
      for (const files of accepted) assertEquals((await pullWith(host, files)).out, "Asia/Tokyo\n");
      const refused = [
        [{}, "wants credentials"],
        [{
          "/.docker/config.json": JSON.stringify({
            auths: { [host]: { auth: btoa("me:hunter3") } },
          }),
        }, "refused the credentials"],
        [{ "/.docker/config.json": "hunter3" }, "is not valid JSON"],
      ];
      for (const [files, cause] of refused) {
        const { code, err } = await pullWith(host, files);
        assertEquals([code, err.includes(cause), /hunter|bWU6/.test(err)], [2, true, false], err);
      }
      const inline = await cli(["--format=json", "--image", `docker://me:hunter2@${host}/app`]);
      assertEquals([inline.code, (inline.out + inline.err).includes("hunter2")], [2, false]);
    },
  ));

Deno.test("a token is fetched and renewed, and does not follow a redirect to another host", () => {
  const [leaked, grants] = [[], []];
  return serving(
    (request) => (leaked.push(request.headers.get("authorization")), content(request)),
    (storage) =>
      serving(async (request) => {
        const url = new URL(request.url);
        if (url.pathname === "/token") {
          const fields = request.method === "POST"
            ? new URLSearchParams(await request.text())
            : url.searchParams;
          grants.push(
            [
              fields.get("service"),
              fields.get("scope"),
              fields.get("refresh_token") ?? request.headers.get("authorization"),
            ].join(),
          );
          return Response.json({ access_token: `t${grants.length % 2}` });
        }
        // The first token has expired by the time that the layer is asked for.
        if (
          request.headers.get("authorization") !== `Bearer t${url.pathname.endsWith(LAYER) ? 0 : 1}`
        ) {
          return challenge(`Bearer realm="${url.origin}/token",service="a,b",scope="x"`);
        }
        return url.pathname.includes("/blobs/")
          ? Response.redirect(`http://${storage}${url.pathname}`, 307)
          : content(request);
      }, async (host) => {
        for (const entry of [{ auth: BASIC }, { identitytoken: "refresh" }]) {
          assertEquals(
            (await pullWith(host, {
              "/.docker/config.json": JSON.stringify({ auths: { [host]: entry } }),
            })).out,
            "Asia/Tokyo\n",
          );
        }
        assertEquals(
          grants,
          [`Basic ${BASIC}`, `Basic ${BASIC}`, "refresh", "refresh"].map((proof) =>
            `a,b,repository:team/app:pull,${proof}`
          ),
        );
        assertEquals(leaked, [null, null, null, null]);
      }),
  );
});

const guarded = (request) =>
  request.headers.get("authorization") === `Basic ${BASIC}` ? content(request) : challenge("Basic");
const login = (host, auth = BASIC) => JSON.stringify({ auths: { [host]: { auth } } });

const LOGINS = {
  "DOCKER_AUTH_CONFIG": (host) => [{}, `\uFEFF${login(host)}\r\n`],
  "DOCKER_AUTH_CONFIG, though Docker's file is stale": (host) => [
    { "/.docker/config.json": login(host, btoa("me:old")) },
    login(host),
  ],
  "Docker's file, though DOCKER_AUTH_CONFIG is stale": (host) => [
    { "/.docker/config.json": login(host) },
    login(host, btoa("me:old")),
  ],
  "Docker's file, though DOCKER_AUTH_CONFIG is damaged": (host) => [
    { "/.docker/config.json": login(host) },
    "{",
  ],
};
for (const [name, make] of Object.entries(LOGINS)) {
  Deno.test(`credentials come from ${name}`, () =>
    serving(guarded, async (host) => {
      const [files, DOCKER_AUTH_CONFIG] = make(host);
      const { out, err } = await pullWith(host, files, { DOCKER_AUTH_CONFIG });
      assertEquals(out, "Asia/Tokyo\n", err);
    }));
}

Deno.test("a damaged DOCKER_AUTH_CONFIG is named, and not quoted", () =>
  serving(guarded, async (host) => {
    const { err } = await pullWith(host, {}, { DOCKER_AUTH_CONFIG: "hunter2" });
    assertStringIncludes(err, "(DOCKER_AUTH_CONFIG is not valid JSON)");
    assertFalse(err.includes("hunter2"));
  }));

Deno.test("a registry on loopback is not reached through a proxy", () => {
  let isProxied = false;
  return serving(
    () => (isProxied = true, challenge("Basic")),
    (proxy) =>
      serving(guarded, async (host) => {
        const { out } = await pullWith(host, { "/.docker/config.json": login(host) }, {
          HTTP_PROXY: `http://${proxy}`,
          NODE_USE_ENV_PROXY: "1",
          NO_PROXY: "",
          no_proxy: "",
        });
        assertEquals([out, isProxied], ["Asia/Tokyo\n", false]);
      }),
  );
});

Deno.test("a registry that is redirected to gets its own token, and no credentials", () => {
  const seen = new Set();
  const second = (request) => {
    const url = new URL(request.url);
    const authorization = request.headers.get("authorization");
    seen.add(authorization);
    if (url.pathname === "/token") return Response.json({ token: url.searchParams.get("scope") });
    if (authorization === "Bearer repository:mirror/app:pull") return content(request);
    return challenge(`Bearer realm="${url.origin}/token",scope="repository:mirror/app:pull"`);
  };
  const first = (mirror) => (request) => {
    if (request.headers.get("authorization") !== `Basic ${BASIC}`) return challenge("Basic");
    return Response.redirect(`http://${mirror}${new URL(request.url).pathname}`, 307);
  };
  return serving(second, (mirror) =>
    serving(first(mirror), async (host) => {
      const { out, err } = await pullWith(host, { "/.docker/config.json": login(host) });
      assertEquals(out, "Asia/Tokyo\n", err);
      assertEquals([...seen], [null, "Bearer repository:mirror/app:pull"]);
    }));
});

Deno.test("a host that is redirected to and wants a password is named", () =>
  serving(
    guarded,
    (other) =>
      serving(() => Response.redirect(`http://${other}/v2/x/manifests/1`), async (host) => {
        const { err } = await pullWith(host, { "/.docker/config.json": login(host) });
        assertStringIncludes(err, `${other} answers 401`);
      }),
  ));

Deno.test("retries are bounded and follow Retry-After", async () => {
  let requests = 0;
  const busy = (times, seconds) => (request) =>
    ++requests <= times
      ? new Response(null, { status: 429, headers: { "retry-after": seconds } })
      : content(request);
  assertEquals(await serving(busy(3, "0"), pull), "Asia/Tokyo");
  requests = 0;
  await assertRejects(() => serving(busy(Infinity, "0"), pull), Error, "answers 429");
  assertEquals(requests, 4);
  await assertRejects(
    () => serving(busy(Infinity, "3600"), pull),
    Error,
    "asks to wait 3600 seconds",
  );
});

const BLOB = BUILT.blobs.get(LAYER);

/** Sends the bytes, and then hangs up. */
function cutAfter(bytes) {
  return ReadableStream.from((async function* () {
    yield bytes;
    await new Promise((resolve) => setTimeout(resolve, 20));
    throw new Error("hang up");
  })());
}

function part(start, end = BLOB.length, wrap = (bytes) => bytes) {
  const headers = { "content-range": `bytes ${start}-${end - 1}/${BLOB.length}` };
  return new Response(wrap(BLOB.subarray(start, end)), { status: 206, headers });
}

/** The offsets that a pull asks for. The layer is cut at byte 100; `resume` answers a `Range`. */
async function offsetsAsked(resume) {
  const offsets = [];
  const name = await serving((request) => {
    if (!request.url.endsWith(LAYER)) return content(request);
    const offset = Number(/^bytes=(\d+)-$/.exec(request.headers.get("range"))?.[1] ?? 0);
    if (offsets.push(offset) === 1) return new Response(cutAfter(BLOB.subarray(0, 100)));
    return offset > 0 ? resume(offset) : content(request);
  }, pull);
  assertEquals(name, "Asia/Tokyo");
  return offsets;
}

const RESUMPTIONS = {
  "sends the rest": [(offset) => part(offset), [0, 100]],
  "ignores Range": [() => new Response(BLOB), [0, 100]],
  "refuses Range": [() => new Response(null, { status: 416 }), [0, 100, 0]],
  "starts earlier": [() => part(64), [0, 100]],
  "sends less than the rest": [(at) => at < 200 ? part(at, 200) : part(at), [0, 100, 200]],
  "breaks more often than a request is tried": [
    (at) => at < 600 ? part(at, at + 100, cutAfter) : part(at),
    [0, 100, 200, 300, 400, 500, 600],
  ],
};
for (const [name, [resume, offsets]] of Object.entries(RESUMPTIONS)) {
  Deno.test(`a cut download goes on with a server that ${name}`, async () =>
    assertEquals(await offsetsAsked(resume), offsets));
}

const FAILED_RESUMPTIONS = {
  "skips bytes": [() => part(101), "another part than was asked for"],
  "never gets further": [() => new Response(cutAfter(BLOB.subarray(0, 50))), "connection failed"],
};
for (const [name, [resume, cause]] of Object.entries(FAILED_RESUMPTIONS)) {
  Deno.test(`a cut download ends with a server that ${name}`, async () => {
    await assertRejects(() => offsetsAsked(resume), Error, cause);
  });
}

const inDeno = (words) =>
  new Error(
    `error sending request for url (https://h/coredns/refused): client error (Connect): ${words}`,
  );
const coded = (code) => Object.assign(new Error("fetching https://dns.test/refused"), { code });
const CONNECTION_ERRORS = {
  "Deno, another host": [
    inDeno(
      'invalid peer certificate: certificate not valid for name "h"; certificate is only valid for DnsName("expired.test")',
    ),
    "is for another host",
  ],
  "Deno, an unknown issuer": [inDeno("invalid peer certificate: UnknownIssuer"), "is not trusted"],
  "Deno, self-signed": [
    inDeno("invalid peer certificate: Other(OtherError(CaUsedAsEndEntity))"),
    "basicConstraints=CA:FALSE",
  ],
  "Node, another host": [coded("ERR_TLS_CERT_ALTNAME_INVALID"), "is for another host"],
  "Node, self-signed": [coded("DEPTH_ZERO_SELF_SIGNED_CERT"), "is not trusted"],
  "Node, a reset": [coded("ECONNRESET"), "the connection failed"],
};
for (const [name, [cause, state]] of Object.entries(CONNECTION_ERRORS)) {
  Deno.test(`a failed connection is explained by its cause, not its URL: ${name}`, () => {
    const { message } = new ConnectionError("h", new TypeError("fetch failed", { cause }), true);
    assertStringIncludes(message, state);
  });
}

Deno.test("a silent server times out", async () => {
  const release = Promise.withResolvers();
  await serving(() => release.promise, async (host) => {
    await assertRejects(() => pull(host, { timeout: 50 }), Error, "timed out");
    release.resolve(new Response());
  });
});

Deno.test("a redirect loop ends, and so does one away from HTTP", async () => {
  await assertRejects(
    () => serving((request) => Response.redirect(request.url), pull),
    Error,
    "redirects too many times",
  );
  await assertRejects(
    () => serving(() => Response.redirect("file:///none"), pull),
    Error,
    "without HTTPS",
  );
});

Deno.test("without Deno's permission nothing is contacted, and the flag is named", () => {
  let isContacted = false;
  return serving((request) => (isContacted = true, content(request)), async (host) => {
    const { code, err } = await cli(["--image", `docker://${host}/team/app:1`], { flags: [] });
    assertStringIncludes(err, `--allow-net=${host}`);
    assertEquals(code, 2);
    assertFalse(isContacted);
  });
});

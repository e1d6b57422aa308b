import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import * as fc from "fast-check";
import { gzipSync, zstdCompressSync } from "node:zlib";
import { LIMITS } from "../lib/image/limits.ts";
import { detect, diagnose, openImage } from "../mod.ts";
import {
  debian,
  directory,
  failing,
  inRoot,
  link,
  linkedTo,
  LOCALTIME,
  NOW,
  os,
  utf8,
  Z,
  zone,
} from "./_fixture.ts";
import { concat, digestOf, image, json, layout, openArchive, openLayers, tar } from "./_images.ts";

const TOKYO = debian(linkedTo("Asia/Tokyo"));
const nameIn = (system) => detect({ system, now: NOW }).name;
const inParts = (compress) => (bytes) =>
  concat(compress(bytes.subarray(0, 1500)), compress(bytes.subarray(1500)));
/** Our causes are about "it", or about a quoted name. Those of a runtime are not. */
const OUR_ERROR = /^Cannot read image "[^"]*": (?:[^:]*(?:sha256:[^:]*)?: )?(?:its? |")/;
const program = { content: "\x7fELF", mode: 0o755 };
const SKIPPABLE = Uint8Array.of(0x50, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 9, 9);

function paths(system, path = "") {
  return system.list(path || "/").flatMap(({ name, type }) =>
    type === "directory"
      ? [`${path}/${name}/`, ...paths(system, `${path}/${name}`)]
      : [`${path}/${name}`]
  ).sort();
}

function oldSave(built, tags = ["app:1"]) {
  const config = json(built.configuration);
  const entry = {
    Config: `${digestOf(config).slice(7)}.json`,
    RepoTags: tags,
    Layers: built.tars.map((_, i) => `${i}/layer.tar`),
  };
  return {
    ...Object.fromEntries(built.tars.map((bytes, i) => [`${i}/layer.tar`, bytes])),
    [entry.Config]: config,
    "manifest.json": json([entry]),
  };
}

Deno.test("every kind of container is known by its contents, plain or compressed", async () => {
  const built = image([TOKYO, {}, {}]);
  const blob = ({ digest }) => `blobs/${digest.replace(":", "/")}`;
  const newSave = {
    ...layout([built]),
    "/index.json": '{"manifests":null}',
    "/manifest.json": json([{
      Config: blob(built.manifest.config),
      RepoTags: null,
      Layers: built.manifest.layers.map(blob),
    }]),
  };
  const containers = [
    layout([built]),
    { ...oldSave(built), "2/layer.tar": link("../1/layer.tar") },
    newSave,
    TOKYO,
    { "/manifest.json": "[1]", "/app/big": new Uint8Array(99_000), ...TOKYO },
  ];
  for (const files of containers) {
    for (const compress of [(bytes) => bytes, gzipSync, zstdCompressSync]) {
      assertEquals(nameIn(await openArchive(compress(tar(files)))), "Asia/Tokyo");
    }
  }
  assertEquals(nameIn(await inRoot(layout([built]), openImage)), "Asia/Tokyo");
});

Deno.test("layers may be plain, multi-member gzip or multi-frame zstd, and may lack the end blocks", async () => {
  const skipping = (bytes) => concat(SKIPPABLE, inParts(zstdCompressSync)(bytes), SKIPPABLE);
  for (const compress of [(bytes) => bytes, inParts(gzipSync), skipping]) {
    assertEquals(nameIn(await openLayers([TOKYO], { compress })), "Asia/Tokyo");
  }
  const unpadded = (tar({ "/etc/timezone": "Asia/Baku\n" })).subarray(0, 522);
  assertEquals(nameIn(await openLayers([unpadded])), "Asia/Baku");
  await assertRejects(() => openLayers([unpadded.subarray(0, 520)]), Error, "truncated");
});

Deno.test("an eStargz layer is read, without its index", async () => {
  const layer = concat(tar({ "/etc/timezone": "UTC" }), tar({ "/stargz.index.json": "{}" }));
  const system = await openLayers([layer], { compress: inParts(gzipSync) });
  assertEquals(paths(system), ["/etc/", "/etc/timezone"]);
});

Deno.test("no altered byte of a saved image changes what is read from it", () => {
  const built = image([{ "/etc/timezone": "Asia/Baku\n" }, { "/etc/a": link("b") }]);
  const archives = [tar(layout([built])), tar(oldSave(built)), gzipSync(tar(oldSave(built)))];
  const seen = (system) => [paths(system), system.entry("/etc/a").target, nameIn(system)];
  const property = fc.asyncProperty(
    fc.constantFrom(...archives),
    fc.noBias(fc.nat()),
    fc.nat(7),
    async (bytes, choice, bit) => {
      // Most bytes of a small archive are padding, so the choice is among the others.
      const places = [...bytes.keys()].filter((at) => bytes[at] !== 0);
      const at = places[choice % places.length];
      const result = await openArchive(bytes.with(at, bytes[at] ^ 1 << bit)).catch((error) =>
        error
      );
      if (result instanceof Error) assertMatch(result.message, OUR_ERROR);
      else assertEquals(seen(result), [["/etc/", "/etc/a", "/etc/timezone"], "b", "Asia/Baku"]);
    },
  );
  return fc.assert(property, { seed: 10, numRuns: Number(Deno.env.get("RUNS") ?? 200) });
});

Deno.test("layers apply as the OCI specification says", async () => {
  const base = { "/a/old": "", "/a/sub/old": "", "/keep": "" };
  const cases = [
    [{ "/.wh.a": "" }, ["/keep"]],
    [{ "/a/new": "", "/a/.wh.new": "", "/a/.wh.old": "", "/a/.wh.sub": "", "/none/.wh.x": "" }, [
      "/a/",
      "/a/new",
      "/keep",
    ]],
    [{ "/a/sub/new": "", "/a/.wh..wh..opq": "", "/.wh..wh.plnk/1": "" }, [
      "/a/",
      "/a/sub/",
      "/a/sub/new",
      "/keep",
    ]],
    [{ "/b/1": "", "/b/2": "", "/b/.3": "", "/b/2/x": "", "/b/.wh.1": "" }, [
      "/a/",
      "/a/old",
      "/a/sub/",
      "/a/sub/old",
      "/b/",
      "/b/.3",
      "/b/1",
      "/b/2/",
      "/b/2/x",
      "/keep",
    ]],
    [{ "/a/.wh.old": "", "/a/new": "", "/a/sub": "", "/a/..": directory, "/a/x": "" }, [
      "/a/",
      "/a/new",
      "/a/sub",
      "/a/x",
      "/keep",
    ]],
    [{ "/a": link("keep") }, ["/a", "/keep"]],
    [{ "./a/": directory, "/keep/": directory }, [
      "/a/",
      "/a/old",
      "/a/sub/",
      "/a/sub/old",
      "/keep/",
    ]],
    [{ "/.wh.keep": "", "/l": link("../../a/sub"), "/l/new": "", "/l/.wh.old": "" }, [
      "/a/",
      "/a/old",
      "/a/sub/",
      "/a/sub/new",
      "/l",
    ]],
    [{ "/.wh.a": "", [`/${"é".repeat(120)}`]: "" }, ["/keep", `/${"é".repeat(120)}`]],
  ];
  for (const [layer, expected] of cases) {
    assertEquals(paths(await openLayers([base, layer])), expected);
  }
});

Deno.test("a hard link keeps its contents, and files in odd places are fetched when needed", async () => {
  const system = await openLayers([
    {
      "/opt/a": zone("Asia/Baku"),
      "/opt/b": { hardlink: "opt/a" },
      [LOCALTIME]: link("/opt/b"),
      "/opt/env": "TZ=Bad\n",
    },
    { "/opt/.wh.a": "", "/etc/systemd/system/a.service": "[Service]\nEnvironmentFile=/opt/env\n" },
  ]);
  const result = await diagnose({ system, now: NOW });
  assertEquals([result.detection.name, failing(result), result.skipped], ["Asia/Baku", [
    "localtime-link-convention",
    "service-tz-invalid",
  ], []]);
});

Deno.test("the image's Env lies under the deployment's, and nothing comes from the host", async () => {
  const env = ["TZ=Europe/Rome", "A=b=c"];
  assertEquals(nameIn(await openLayers([TOKYO], { env })), "Europe/Rome");
  const system = await openLayers([TOKYO], { env }, { env: { TZ: "" } });
  assertEquals([nameIn(system), system.env("A"), system.env("PATH")], ["UTC", "b=c", undefined]);
  assertEquals(detect({ system: await openLayers([linkedTo("Asia/Tokyo")]) }).inEffect, false);
});

Deno.test("a finding names its build step, and its fix is Dockerfile lines", async () => {
  const history = [
    { created_by: "/bin/sh -c #(nop) ADD file:1 in / " },
    { created_by: "ENV SECRET=x TZ=Mars", empty_layer: true },
    { created_by: `RUN |1 TOKEN=secret /bin/sh -c cp ${Z}/Asia/Tokyo /etc/localtime # buildkit` },
  ];
  const tools = { "/bin/sh": program, "/usr/bin/apt-get": program, "/bin/ln": program };
  const layers = [debian({ ...linkedTo("Etc/UTC"), ...tools }), {
    [`${Z}/Etc/UTC`]: zone("Asia/Tokyo"),
  }];
  const system = await openLayers(layers, {
    config: { history, config: { User: "app", Env: ["TZ=asia/tokyo"] } },
  });
  const [invalid, overwritten] = (await diagnose({ system, now: NOW })).findings;
  assertEquals([invalid.step, invalid.fix.commands], ["ENV TZ=asia/tokyo", ["ENV TZ=Asia/Tokyo"]]);
  assertEquals(overwritten.step, `RUN cp ${Z}/Asia/Tokyo /etc/localtime`);
  assertEquals(overwritten.fix.commands, [
    "USER root",
    "RUN apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y --reinstall tzdata",
    `RUN ln -sfn ${Z}/Asia/Tokyo /etc/localtime`,
    "USER app",
  ]);
  const commands = async (files) =>
    (await diagnose({ system: await openLayers([files]), expect: "Asia/Tokyo" })).findings[0].fix
      .commands;
  assertEquals(await commands({ ...os("alpine"), ...tools, "/sbin/apk": program }), [
    "RUN apk add --no-cache tzdata",
    `RUN ln -sfn ${Z}/Asia/Tokyo /etc/localtime`,
  ]);
  assertEquals(await commands({ "/app": "" }), [
    `COPY --from=debian:12-slim ${Z} ${Z}`,
    "ENV TZ=Asia/Tokyo",
  ]);
});

Deno.test("an image is chosen by tag and platform, and the choices are listed", async () => {
  const [rome, tokyo] = [
    image([TOKYO], { env: ["TZ=Europe/Rome"], architecture: "s390x" }),
    image([TOKYO], { architecture: "riscv64" }),
  ];
  const tagged = tar(
    layout(
      [rome, tokyo],
      ["one", "two"].map((tag) => ({ annotations: { "org.opencontainers.image.ref.name": tag } })),
    ),
  );
  assertEquals([
    nameIn(await openArchive(tagged, {}, ":one")),
    nameIn(await openArchive(tagged, { tag: "two" })),
  ], ["Europe/Rome", "Asia/Tokyo"]);
  await assertRejects(
    () => openArchive(tagged),
    Error,
    "it holds one and two; choose one with FILE:TAG",
  );
  await assertRejects(
    () => openArchive(tagged, { tag: "three" }),
    Error,
    'no tag "three", only one and two',
  );
  assertEquals(
    nameIn(await openArchive(tar(oldSave(rome, ["docker.io/library/app:1"])), {}, ":app:1")),
    "Europe/Rome",
  );

  const attestation = {
    ...image([{}]).descriptor,
    platform: { os: "unknown", architecture: "unknown" },
  };
  const index = json({
    schemaVersion: 2,
    manifests: [attestation, {
      ...rome.descriptor,
      platform: { os: "linux", architecture: "s390x" },
    }, tokyo.descriptor],
  });
  const nested = {
    blobs: new Map([...rome.blobs, ...tokyo.blobs, [digestOf(index), index]]),
    descriptor: { digest: digestOf(index), mediaType: "application/vnd.oci.image.index.v1+json" },
  };
  const several = tar(layout([nested]));
  assertEquals(nameIn(await openArchive(several, { platform: "linux/riscv64" })), "Asia/Tokyo");
  await assertRejects(
    () => openArchive(several),
    Error,
    "it has linux/s390x and linux/riscv64; choose with --platform",
  );
  await assertRejects(
    () => openLayers([TOKYO], {}, { platform: "linux/arm64" }),
    Error,
    "it has no linux/arm64, only linux/amd64",
  );
});

Deno.test("a truncated image never opens", async () => {
  const small = { ...os("debian"), "/etc/timezone": "UTC\n" };
  const archives = [
    tar(small),
    tar(oldSave(image([small]))),
    tar(layout([image([small])])),
  ];
  for (
    const [bytes, slack] of archives.flatMap((
      plain,
    ) => [[plain, 1024], [gzipSync(plain), 0], [zstdCompressSync(plain), 0]])
  ) {
    const sizes = Array.from({ length: 12 }, (_, i) => Math.floor((bytes.length - slack) * i / 12));
    for (
      const size of [...sizes, bytes.length - slack - 1, 1024].filter((size) =>
        size < bytes.length - slack
      )
    ) {
      await assertRejects(
        () => openArchive(bytes.subarray(0, size)),
        Error,
        "Cannot read image",
        `${size} of ${bytes.length}`,
      );
    }
  }
});

Deno.test("an altered, hostile or unsupported image is refused with the cause", async () => {
  const built = image([TOKYO], { compress: (bytes) => bytes });
  const altered = built.tars[0].map((byte, i) => i === 513 ? byte ^ 1 : byte);
  const withBlob = ({ digest }, bytes) => ({
    ...layout([built]),
    [`/blobs/${digest.replace(":", "/")}`]: bytes,
  });
  const withManifest = (manifest) =>
    layout([{
      blobs: new Map([...built.blobs, [digestOf(json(manifest)), json(manifest)]]),
      descriptor: { digest: digestOf(json(manifest)) },
    }]);
  const cases = [
    [withBlob(built.manifest.layers[0], altered), "does not match its digest"],
    [
      withBlob(built.manifest.config, json({ ...built.configuration, os: "linuz" })),
      "does not match its digest",
    ],
    [withBlob(built.manifest.layers[0], link("/etc/passwd")), "is missing"],
    [{ ...oldSave(built), "0/layer.tar": altered }, "does not match its diff_id"],
    [
      layout([image([TOKYO], { compress: () => gzipSync(altered) })]),
      "does not match its diff_id",
    ],
    [
      layout([image([TOKYO], { compress: () => utf8("BZh91AY&SY....") })]),
      "compressed with bzip2",
    ],
    [layout([image([TOKYO], { config: { os: "windows" } })]), "Windows image"],
    [layout([image([{ "a/../../b": "" }])]), "climbs out"],
    [layout([image([{ "a": { hardlink: "../../etc/passwd" } }])]), "climbs out"],
    [layout([image([{ "a": { hardlink: "/etc/passwd" } }])]), "has no file as its target"],
    [layout([image([{ "a/.wh.": "" }])]), "names nothing"],
    [withManifest({ schemaVersion: 1, fsLayers: [] }), "schema 1"],
    [withManifest({ ...built.manifest, layers: [] }), "0 layers but its configuration has 1"],
    [
      withManifest({
        ...built.manifest,
        layers: [{ ...built.manifest.layers[0], mediaType: "a+encrypted" }],
      }),
      "not supported",
    ],
    [
      withManifest({ ...built.manifest, layers: [{ digest: "sha256:../../x" }] }),
      "is not a sha256",
    ],
    [
      withManifest({ ...built.manifest, layers: new Array(1001).fill(built.manifest.layers[0]) }),
      "the limit is 1,000",
    ],
    [{ "index.json": new Uint8Array(4 * 2 ** 20 + 1) }, "larger than 4 MiB"],
    [{ "index.json": "{" }, "not valid JSON"],
    [{ "README": "source code" }, "neither"],
  ];
  for (const [files, cause] of cases) {
    await assertRejects(() => openArchive(tar(files)), Error, cause);
  }
  await assertRejects(() => openArchive(utf8("FROM debian\n")), Error, "not a tar archive");
  await assertRejects(() => inRoot(TOKYO, openImage), Error, "use --root");
  await assertRejects(
    () => openImage("debian:12"),
    Error,
    "no such file or directory; for a registry, put docker://",
  );
});

Deno.test("past a limit on entries, size or memory, an image is refused", async () => {
  const cases = {
    entries: "5 million entries",
    nameBytes: "names take over",
    impliedDirectories: "directories without an entry",
    unpackedBytes: "64 GiB",
    keptBytes: "256 MiB",
  };
  for (const [limit, cause] of Object.entries(cases)) {
    const real = LIMITS[limit];
    const bytes = tar(TOKYO);
    LIMITS[limit] = 3;
    try {
      await assertRejects(() => openArchive(bytes), Error, cause);
    } finally {
      LIMITS[limit] = real;
    }
  }
  let done = 0;
  await openLayers([TOKYO], {}, { onProgress: (bytes, total) => done = bytes / total });
  assert(done === 1);
});

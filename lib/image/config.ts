// An image's configuration: its environment, and the history that explains its layers.

import { checkDigestForm } from "./digest.ts";
import { asList, asObject, asText, type Json } from "./documents.ts";
import type { Image, Layer } from "./image.ts";
import { LIMITS } from "./limits.ts";

const MAX_STEP_LENGTH = 300;

/** A history entry as the Dockerfile line that it came from. */
function stepText(entry: Json): string {
  const step = asText(entry.created_by).slice(0, 4096).replace(/\s+/g, " ").replace(
    / # buildkit$/,
    "",
  )
    .replace(/^\/bin\/sh -c #\(nop\) /, "")
    // Build arguments stand before the shell, and may be secrets.
    .replace(/^(?:RUN )?(?:\|\d+ .*?)?\/bin\/(?:ba)?sh (?:-\w+ (?:pipefail )?)*?-c /, "RUN ")
    .replace(/^(?:RUN )?\|\d+ (?:\S+=\S* )*/, "RUN ").trim();
  return step.length > MAX_STEP_LENGTH ? `${step.slice(0, MAX_STEP_LENGTH)}…` : step;
}

export function checkLayerCount(count: number): void {
  if (count > LIMITS.layers) throw new RangeError(`it has ${count} layers, and the limit is 1,000`);
}

export function assembleImage(config: Json, blobs: readonly Layer[]): Image {
  if (config.os === "windows") {
    throw new Error("it is a Windows image, which keeps its zone in the registry");
  }
  if (!config.rootfs) {
    throw new Error("it is not a container image: its configuration has no rootfs");
  }
  const diffIds = asList(asObject(config.rootfs).diff_ids).map(checkDigestForm);
  if (diffIds.length !== blobs.length) {
    throw new Error(
      `its manifest has ${blobs.length} layers but its configuration has ${diffIds.length} diff_ids`,
    );
  }
  const history = asList(config.history).map(asObject);
  const layerSteps = history.filter((entry) => !entry.empty_layer).map(stepText);
  // A history that does not count up to the layers would blame the wrong step.
  const stepOf = (i: number) =>
    (layerSteps.length === blobs.length && layerSteps[i]) || `layer ${i + 1}`;

  const settings = asObject(config.config);
  const variables = asList(settings.Env).map(asText).filter((variable) => variable.includes("="))
    .map((variable) =>
      [variable.split("=")[0]!, variable.slice(variable.indexOf("=") + 1)] as const
    );
  const steps = history.map(stepText);
  // Only the assignment itself is shown, since the same line may set secrets.
  const envSteps = variables.filter(([name]) => /^TZ(?:DIR)?$/.test(name))
    .filter(([name]) => steps.some((step) => new RegExp(`^ENV (?:.* )?${name}[= ]`).test(step)))
    .map(([name, value]) => [name, `ENV ${name}=${value.slice(0, MAX_STEP_LENGTH)}`]);
  return {
    layers: blobs.map((blob, i) => ({ ...blob, diffId: diffIds[i], step: stepOf(i) })),
    env: Object.fromEntries(variables),
    envSteps: Object.fromEntries(envSteps),
    user: asText(settings.User) || undefined,
  };
}

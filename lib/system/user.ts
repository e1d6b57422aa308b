import { runProgram } from "./own_programs.ts";

interface DenoApi {
  permissions: { querySync(descriptor: object): { state: string } };
  uid(): number | null;
}

/** This process's user. Deno needs `--allow-sys` or `--allow-run` to tell. */
export function userId(): number | undefined {
  const deno = Reflect.get(globalThis, "Deno") as DenoApi | undefined;
  if (!deno) return globalThis.process.getuid?.();
  const maySay = deno.permissions.querySync({ name: "sys", kind: "uid" }).state === "granted";
  if (maySay) return deno.uid() ?? undefined;
  const outcome = runProgram("id", ["-u"]);
  return outcome?.code === 0 ? Number(outcome.out) : undefined;
}

import { runChecks } from "../../checks/_diagnose.ts";
import type { Facts, Proposal } from "../doctor/check.ts";
import { proposeZone } from "../doctor/proposals.ts";
import { hostSystem } from "../system/disk.ts";
import { type Wanted, withRepairs } from "./carry_out.ts";
import type { RepairOptions, RepairResult } from "./types.ts";
import { diskWriter, type Writer } from "./writer.ts";

const OWN_TOOLS: Readonly<Record<string, string>> = {
  nixos: "NixOS builds /etc from its configuration; set time.timeZone there",
  macos: "macOS manages the zone itself; use systemsetup -settimezone",
  openwrt: "OpenWrt writes these files at boot; use uci",
  android: "Android keeps the zone in a system property; use its settings",
  windows: "Windows keeps the zone in its registry; use tzutil",
};

/** Why nothing on this system may be changed, if that is so. */
function refusal({ platform }: Facts, proposals: readonly Proposal[]): string | undefined {
  return proposals.length > 0 ? OWN_TOOLS[platform.family] : undefined;
}

function toWanted(facts: Facts, proposals: readonly Proposal[], allOrNothing: boolean): Wanted {
  const refused = refusal(facts, proposals);
  if (refused) return { changes: [], declined: [refused], allOrNothing };
  return {
    changes: proposals.filter((proposal) => proposal.action !== "decline"),
    declined: proposals.filter((proposal) => proposal.action === "decline").map((p) => p.reason),
    allOrNothing,
  };
}

export function repairSystem(options: RepairOptions, writer: Writer = diskWriter): RepairResult {
  const { system = hostSystem(), apply, zone } = options;
  return withRepairs(system, apply ? writer : undefined, (carryOut) => {
    const { facts, result, proposals } = runChecks(options);
    const wanted = zone === undefined ? proposals() : proposeZone(facts, zone);
    const done = carryOut(toWanted(facts, wanted, zone !== undefined));
    return { ...done.backup ? runChecks(options).result : result, ...done };
  });
}

// What rules offer as remedies, and what the planner makes of each.

import type { Runnable, Seen } from "../doctor/run.ts";
import type { Fix, Observation } from "../doctor/types.ts";
import type { PackageAction } from "../platforms/_types.ts";
import type { Change } from "../system/overlay.ts";
import type { Mount } from "../system/types.ts";

/**
 * One thing that would help, as plain data. A step brings along what it needs, such as the zone's
 * file, and comes to nothing where it is already done.
 *
 * A `zone` or `value` says that this one was meant. For a warning or an error the planner weighs it
 * against the others and against `--expect`, and then uses its goal; a note gets the one it names.
 */
export type Step =
  /** Sets the system's zone in the platform's way, and brings the name files into line. */
  | { readonly do: "set-zone"; readonly zone?: string | undefined }
  /** Makes one name file agree with the system's zone. */
  | { readonly do: "write-name"; readonly path: string; readonly zone?: string | undefined }
  /** Sets `TZ` to a name or a rule. */
  | { readonly do: "set-tz"; readonly value?: string | undefined }
  /** Lets the system's zone through. */
  | { readonly do: "unset-tz" }
  /** Any other variable; `undefined` unsets it. */
  | { readonly do: "set-variable"; readonly name: string; readonly value: string | undefined }
  /**
   * Replaces the first `from` on a line, or without it the whole line. Only `from` and `to` are
   * printed, so use `from` where the line may hold a secret.
   */
  | {
    readonly do: "edit";
    readonly path: string;
    readonly line: number;
    readonly from?: string | undefined;
    readonly to: string;
    readonly summary?: string;
  }
  /** Adds lines to a file, which is made if it is not there. */
  | {
    readonly do: "append";
    readonly path: string;
    readonly lines: readonly string[];
    readonly summary?: string;
  }
  /** Installs the platform's zone data, or copies it into an image. `mends` is a damaged file. */
  | {
    readonly do: "zone-data";
    readonly action: PackageAction;
    readonly zone?: string | undefined;
    readonly mends?: string | undefined;
  }
  /** Another package. `changes` is what it is known to do; without them its finding remains. */
  | {
    readonly do: "package";
    readonly action: PackageAction;
    readonly name: string;
    readonly changes?: readonly Change[];
  }
  /** A command of another tool, such as pip, if the target has `program` (a name or a path). */
  | {
    readonly do: "run";
    readonly program: string;
    readonly command: string;
    readonly summary: string;
    readonly changes?: readonly Change[];
  }
  /** Lets all users read a file or search a directory. */
  | { readonly do: "open"; readonly path: string }
  | { readonly do: "unmount"; readonly mount: Mount }
  /** Counts only on a system that is up. */
  | { readonly do: "restart"; readonly summary: string; readonly command?: string }
  /** Something that only a person can do. The steps beside it are then told, but not spelled. */
  | { readonly do: "person"; readonly summary: string };

export type StepOf<Kind extends Step["do"]> = Extract<Step, { do: Kind }>;

/** A step, or a part of one, made ready for one state of a target. */
export interface Move {
  /** The planner itself chooses to copy the zones, where no package can be installed. */
  readonly step: Step | { readonly do: "copy-zones" };
  /** A phrase such as "install tzdata"; empty for a detail. */
  readonly summary: string;
  /** Its effect. */
  readonly changes: readonly Change[];
  /** Its spelling in a shell, from which the other venues start. */
  readonly commands: readonly string[];
  /** Why it is left to a person, if it is. */
  readonly obstacle?: string | undefined;
}

/** What a built-in rule yields. A rule of a user's own yields one with only a `fix`. */
export interface Offer extends Omit<Observation, "fix"> {
  readonly steps?: readonly Step[] | undefined;
  /** The remedy where there are no steps, or they come to nothing. */
  readonly fix?: string | Fix | undefined;
  /** Stands before the summary of the steps, as in "if that is not intended". */
  readonly condition?: string | undefined;
  /** Stands after it, as in "or unset TZ". */
  readonly remark?: string | undefined;
  /** The step of an image's build to blame, if it is not the one that wrote the path. */
  readonly step?: string | undefined;
}

export type Check = Runnable<Offer>;
export type SeenOffer = Seen<Offer>;

import { quoted } from "../values/describe.ts";
import { expectString } from "../values/expect.ts";
import { didYouMean } from "./spelling.ts";
import { suggestNames } from "./suggest.ts";

/** Thrown when no source has a zone of that name. */
export class ZoneNotFoundError extends RangeError {
  /** Always `"ZoneNotFoundError"`. */
  override readonly name = "ZoneNotFoundError";
  /** The name that was asked for. */
  readonly key: string;
  /** Names that may have been meant, best first. */
  readonly suggestions: readonly string[];

  /** Looks for suggestions and puts the best one in the message. */
  constructor(key: string) {
    const suggestions = suggestNames(expectString(key, "a zone's name")).filter((name) =>
      name !== key
    );
    super(`Cannot find time zone ${quoted(key)}${didYouMean(suggestions)}`);
    this.key = key;
    this.suggestions = suggestions;
  }
}

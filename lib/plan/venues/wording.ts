// What a report says around the block of each venue. It stands apart from the venues themselves so
// that formatting a result does not load the planner.

import type { Plan } from "../../doctor/types.ts";

interface Wording {
  readonly heading: string;
  /** What else to know about the block. */
  readonly afterword?: (plan: Plan) => string | undefined;
}

function aboutVariable({ commands }: Plan): string | undefined {
  const variable = commands.map((line) => /^(?:export|unset) (\w+)/.exec(line)?.[1]).find(Boolean);
  return variable && `A variable lasts for one shell: also change ${variable} where it is set.`;
}

const WORDINGS = {
  shell: { heading: "Run as root:", afterword: aboutVariable },
  root: { heading: "Run inside that root, with chroot for example:", afterword: aboutVariable },
  dockerfile: { heading: "Add to the Dockerfile:" },
  "container-shell": { heading: "Run as root inside the container:", afterword: aboutVariable },
  "run-options": { heading: "Create the container anew, with these changes:" },
  compose: { heading: "Change the service, then bring it up again:" },
} satisfies Record<string, Wording>;

export type VenueId = keyof typeof WORDINGS;

export function wordingOf(venue = ""): Wording {
  return Object.hasOwn(WORDINGS, venue) ? WORDINGS[venue as VenueId] : { heading: "To mend it:" };
}

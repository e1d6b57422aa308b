#!/usr/bin/env bun
/**
 * The `tz-doctor` executable. `tz-doctor --help` lists its commands.
 *
 * @module
 */

import { main } from "./lib/cli/main.ts";

main();

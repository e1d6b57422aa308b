// Reads a file of `{zone: [epoch seconds]}`, and prints the offsets of each zone that it accepts.
import { readFileSync } from "node:fs";
import process from "node:process";

function offsetsIn(timeZone, seconds) {
  const format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  return seconds.map((second) => format.format(second * 1000).split("GMT")[1] || "+00:00");
}

const answers = {};
for (const [name, seconds] of Object.entries(JSON.parse(readFileSync(process.argv[2], "utf8")))) {
  try {
    answers[name] = offsetsIn(name, seconds);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
}
console.log(JSON.stringify(answers));

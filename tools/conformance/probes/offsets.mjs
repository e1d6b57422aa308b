// Prints the offset at each epoch second that is given.
import process from "node:process";

console.log(
  process.argv.slice(2).map((second) => -60 * new Date(second * 1000).getTimezoneOffset()).join(
    " ",
  ),
);

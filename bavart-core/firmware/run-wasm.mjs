// Usage: node run-wasm.mjs MODULE [altered]
import { readFileSync } from "node:fs";

const [path, mode] = process.argv.slice(2);
const { instance } = await WebAssembly.instantiate(readFileSync(path), {
  host: {
    print(start, length) {
      const bytes = new Uint8Array(instance.exports.memory.buffer, start, length);
      process.stdout.write(new TextDecoder().decode(bytes));
    },
  },
});
instance.exports.print_digests(mode === "altered" ? 1 : 0);

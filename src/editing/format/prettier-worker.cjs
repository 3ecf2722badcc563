// Prettier answers with promises and the engine cannot wait for one, so Prettier runs on a thread of its own.
// This file is JavaScript so that a thread can start from the sources as it does from the bundle.
const { workerData } = require("node:worker_threads");

const { port, answered } = workerData;

async function format({ text, options, major }) {
  const { prettier, plugins } = major < 3 ? require("./prettier-2.cjs") : require("./prettier-3.cjs");
  return prettier.format(text, { ...options, parser: "typescript", plugins });
}

port.on("message", async (request) => {
  // Prettier rejects a bad option and syntax that it does not know. Either way the text stays as it is.
  port.postMessage(await format(request).catch(() => undefined));
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
});

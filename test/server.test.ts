// The built language server, over real standard input and output.
import { spawn } from "node:child_process";
import fs from "node:fs";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { afterEach, beforeEach, expect, test } from "vitest";
import {
  CancellationTokenSource,
  createMessageConnection,
  LSPErrorCodes,
  MessageType,
  StreamMessageReader,
  StreamMessageWriter,
  SymbolKind,
  type CodeAction,
  type Diagnostic,
  type MessageConnection,
  type PublishDiagnosticsParams,
  type TextDocumentEdit,
  type TypeHierarchyItem,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Folder } from "./support/folder.js";
import { CLI } from "./support/paths.js";
import { CAT, DOG, MAILER, POOL, TESTED } from "./support/samples.js";
import { BASICS, tsconfig } from "./support/scratch.js";

const folder = new Folder();
const other = new Folder();
const RESOLVING = {
  textDocument: { codeAction: { resolveSupport: { properties: ["edit"] }, disabledSupport: true } },
  workspace: { workspaceEdit: { documentChanges: true } },
  window: { workDoneProgress: true },
};
let connection: MessageConnection;
let stop: () => void;
let progress: string[];

const uriOf = (name: string): string => pathToFileURL(folder.at(name)).href;

async function start(capabilities: object = RESOLVING): Promise<void> {
  const server = spawn(process.execPath, [CLI, "serve", "--stdio"]);
  connection = createMessageConnection(new StreamMessageReader(server.stdout), new StreamMessageWriter(server.stdin));
  stop = () => {
    connection.dispose();
    server.kill();
  };
  connection.onRequest("window/workDoneProgress/create", () => null);
  connection.onUnhandledProgress(({ value }: { value: { kind: string } }) => void progress.push(value.kind));
  connection.listen();
  await connection.sendRequest("initialize", { processId: process.pid, rootUri: null, capabilities });
  await connection.sendNotification("initialized", {});
}

function open(name: string, text: string): Promise<void> {
  return connection.sendNotification("textDocument/didOpen", {
    textDocument: { uri: uriOf(name), languageId: "typescript", version: 1, text },
  });
}

function actionsAt(name: string, line: number, character: number, context: object = {}): Promise<CodeAction[]> {
  const range = { start: { line, character }, end: { line, character } };
  return connection.sendRequest("textDocument/codeAction", {
    textDocument: { uri: uriOf(name) },
    range,
    context: { diagnostics: [], triggerKind: 2, ...context },
  });
}

async function resolved(action: CodeAction | undefined, text: string): Promise<string> {
  const { edit } = await connection.sendRequest<CodeAction>("codeAction/resolve", action);
  const [change] = edit?.documentChanges as TextDocumentEdit[];
  return TextDocument.applyEdits(
    TextDocument.create("", "", 0, text),
    (change?.edits ?? []).filter((found) => "newText" in found),
  );
}

beforeEach(() => {
  progress = [];
  folder.reset({ ...BASICS, "cat.ts": CAT, "bag.ts": TESTED });
});

afterEach(() => {
  stop();
});

test("an action is offered without its edit, which resolve adds while it reports progress", async () => {
  await start();
  await open("cat.ts", CAT);
  const [action] = await actionsAt("cat.ts", 0, 14);
  expect(action).toMatchObject({ kind: "refactor.extract.extract-abstract-base" });
  expect(action?.edit).toBeUndefined();
  expect(await resolved(action, CAT)).toContain("class Cat extends CatBase");
  expect(new Set(progress)).toEqual(new Set(["begin", "report", "end"]));
});

test("the lightbulb is quiet inside a body and for other kinds, but a request is not", async () => {
  await start();
  await open("cat.ts", CAT);
  expect(await actionsAt("cat.ts", 2, 8)).toEqual([]);
  expect(await actionsAt("cat.ts", 0, 14, { only: ["quickfix"] })).toEqual([]);
  expect(await actionsAt("cat.ts", 2, 8, { triggerKind: 1, only: ["refactor"] })).toHaveLength(10);
});

test("the lightbulb is on every test of a type switch, and not on an ordinary if or a switch over a string", async () => {
  const text = `function f(x: object, user: { status: string }, shape: import("./shapes").Shape) {
  if (x instanceof Map) return 1;
  else if (x instanceof Set) return 2;
  if (x instanceof Date) return 3;
  switch (user.status) { case "a": return 4; case "b": return 5; }
  switch (shape.kind) {
    case "round": return 6;
    case "square": return 7;
  }
  if (x instanceof Date) return 8;
}`;
  await start();
  await open("cat.ts", text);
  const offered = await Promise.all(
    [
      [1, 10],
      [2, 4],
      [2, 20],
      [3, 10],
      [4, 12],
      [5, 12],
      [7, 10],
      [9, 10],
    ].map(async ([line = 0, character = 0]) => (await actionsAt("cat.ts", line, character)).length),
  );
  expect(offered).toEqual([2, 2, 2, 2, 0, 1, 1, 0]);
});

test("unsaved text wins over the disk, with emoji before the cursor", async () => {
  const text = `/* 🐈🐈 */ ${CAT.replace("sound()", "noise()").replace("sound()", "noise()")}`;
  await start();
  await open("cat.ts", text);
  const after = await resolved((await actionsAt("cat.ts", 0, 25))[0], text);
  expect(after).toContain("abstract noise(): string");
  expect(after).toContain("🐈🐈");
});

test("a file that changes, appears or goes on disk is seen by the next request", async () => {
  const text = "export class Bag extends Map<string, number> {}\n";
  folder.write({ "bag.ts": text });
  await start();
  await open("bag.ts", text);
  const [action] = await actionsAt("bag.ts", 0, 14);
  expect(await resolved(action, text)).not.toContain("size");
  folder.write({ "user.ts": 'import { Bag } from "./bag.js";\nnew Bag().size;\n' });
  expect(await resolved(action, text)).toContain("get size()");
  folder.write({ "user.ts": 'import { Bag } from "./bag.js";\nnew Bag().clear();\n' });
  expect(await resolved(action, text)).toMatch(/^(?![^]*size)[^]*clear\(\)/);
});

test("a refusal is an error with the reason and the line", async () => {
  await start();
  await open("bag.ts", TESTED);
  await expect(resolved((await actionsAt("bag.ts", 0, 14))[0], TESTED)).rejects.toThrow(/bag\.ts:5: .*instanceof Map/);
});

test("an edit with a risk comes with a warning that names its line", async () => {
  folder.write({ "mailer.ts": MAILER });
  await start();
  const told = new Promise((resolve) => connection.onNotification("window/showMessage", resolve));
  await open("mailer.ts", MAILER);
  const [action] = await actionsAt("mailer.ts", 1, 3, { triggerKind: 1, only: ["refactor.rewrite.change-signature"] });
  expect(await resolved(action, MAILER)).toContain("send(to: string)");
  expect(await told).toEqual({
    type: MessageType.Warning,
    message: expect.stringMatching(/^.*1 risk to check, at mailer\.ts:7\. \nmailer\.ts:7: .*Check /) as unknown,
  });
});

test("an action for text that has since changed is not resolved", async () => {
  await start();
  await open("cat.ts", CAT);
  const [action] = await actionsAt("cat.ts", 0, 14);
  await connection.sendNotification("textDocument/didChange", {
    textDocument: { uri: uriOf("cat.ts"), version: 2 },
    contentChanges: [{ text: `\n${CAT}` }],
  });
  await expect(resolved(action, CAT)).rejects.toMatchObject({ code: LSPErrorCodes.ContentModified });
});

test("a lightbulb does not wait for a resolve, which can be cancelled and then done again", async () => {
  await start();
  await open("cat.ts", CAT);
  const [action] = await actionsAt("cat.ts", 0, 14);
  const cancellation = new CancellationTokenSource();
  const resolving = connection.sendRequest("codeAction/resolve", action, cancellation.token);
  expect(await Promise.race([resolving, actionsAt("cat.ts", 0, 14)])).toHaveLength(2);
  cancellation.cancel();
  await expect(resolving).rejects.toMatchObject({ code: LSPErrorCodes.RequestCancelled });
  expect(await resolved(action, CAT)).toContain("CatBase");
});

test("a client that cannot resolve gets a command, and the edit from the server", async () => {
  await start({ textDocument: { codeAction: { codeActionLiteralSupport: {} } }, workspace: { applyEdit: true } });
  let applied: WorkspaceEdit | undefined;
  connection.onRequest("workspace/applyEdit", ({ edit }: { edit: WorkspaceEdit }) => ({
    applied: Boolean((applied = edit)),
  }));
  await open("cat.ts", CAT);
  const [action] = await actionsAt("cat.ts", 0, 14);
  await connection.sendRequest("workspace/executeCommand", action?.command);
  expect(JSON.stringify(applied?.changes?.[uriOf("cat.ts")])).toContain("CatBase");
});

test("two unrelated projects in one session each get their own edit", async () => {
  other.reset({ ...BASICS, "cat.ts": CAT.replaceAll("sound", "purr") });
  await start();
  const texts = [];
  for (const root of [folder, other, folder]) {
    const range = { start: { line: 0, character: 14 }, end: { line: 0, character: 14 } };
    const textDocument = { uri: pathToFileURL(root.at("cat.ts")).href };
    const [action] = await connection.sendRequest<CodeAction[]>("textDocument/codeAction", {
      textDocument,
      range,
      context: { diagnostics: [] },
    });
    texts.push(/abstract (sound|purr)/.exec(await resolved(action, root.read("cat.ts")))?.[1]);
  }
  expect(texts).toEqual(["sound", "purr", "sound"]);
});

test("an open file keeps its URI as the client spells it, through a linked folder and with an escaped drive letter", async () => {
  other.reset({}).write({ "c:/keep": "" });
  fs.symlinkSync(folder.path, other.at("c:/project"), "junction");
  const uri = pathToFileURL(other.at("c:/project/cat.ts")).href.replace("c:", "c%3A");
  await start();
  await connection.sendNotification("textDocument/didOpen", {
    textDocument: { uri, languageId: "typescript", version: 7, text: CAT },
  });
  const range = { start: { line: 0, character: 14 }, end: { line: 0, character: 14 } };
  const [action] = await connection.sendRequest<CodeAction[]>("textDocument/codeAction", {
    textDocument: { uri },
    range,
    context: { diagnostics: [] },
  });
  const { edit } = await connection.sendRequest<CodeAction>("codeAction/resolve", action);
  expect(edit?.documentChanges).toMatchObject([{ textDocument: { uri, version: 7 } }]);
});

/** The diagnostics that the server next publishes. */
function nextDiagnostics(): Promise<Diagnostic[]> {
  return new Promise((resolve) => {
    connection.onNotification("textDocument/publishDiagnostics", ({ diagnostics }: PublishDiagnosticsParams) => {
      resolve(diagnostics);
    });
  });
}

function retype(name: string, text: string): Promise<void> {
  return connection.sendNotification("textDocument/didChange", {
    textDocument: { uri: uriOf(name), version: 2 },
    contentChanges: [{ text }],
  });
}

test.each([
  ["Use Pool.#size", "return Pool.#size;"],
  ["Silence", "    // heirloom-ignore private-static-via-subclass\n    return this.#size;"],
])("a finding links its other end and its rule, and goes with the quick fix %s", async (title, result) => {
  await start();
  await open("cat.ts", POOL);
  const [diagnostic] = await nextDiagnostics();
  expect(diagnostic).toMatchObject({
    code: "private-static-via-subclass",
    severity: 1,
    range: { start: { line: 4, character: 11 } },
    relatedInformation: [{ location: { uri: uriOf("cat.ts"), range: { start: { line: 10 } } } }],
  });
  const page = new URL(diagnostic?.codeDescription?.href ?? "");
  expect(fs.readFileSync(page, "utf8")).toContain(`### ${page.hash.slice(1)}\n`);
  const fixes = await actionsAt("cat.ts", 4, 12, { only: ["quickfix"] });
  const fixed = await resolved(
    fixes.find((fix) => fix.title.startsWith(title)),
    POOL,
  );
  expect(fixed).toContain(result);
  await retype("cat.ts", fixed);
  expect(await nextDiagnostics()).toEqual([]);
});

test("a finding goes when its cause goes in another file", async () => {
  const [base = "", user = ""] = POOL.split(/(?=class SmallPool)/);
  folder.write({ "cat.ts": base, "bag.ts": `import { Pool } from "./cat.js";\n${user}` });
  await start();
  // The finding shows in both files, and each is published by itself.
  const shown = new Map<string, Diagnostic[]>();
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }: PublishDiagnosticsParams) => {
    shown.set(uri, diagnostics);
  });
  await open("cat.ts", base);
  await open("bag.ts", folder.read("bag.ts"));
  await expect.poll(() => shown.get(uriOf("cat.ts")), { timeout: 60_000 }).toHaveLength(1);
  await retype("bag.ts", 'import { Pool } from "./cat.js";\nexport const size = Pool.size();\n');
  await expect.poll(() => [...shown.values()].flat(), { timeout: 60_000 }).toEqual([]);
});

test("a mistyped rule gets a message", async () => {
  folder.write({ "tsconfig.json": tsconfig({ plugins: [{ name: "heirloom", rules: { finale: "off" } }] }) });
  await start();
  const told = new Promise((resolve) => connection.onNotification("window/showMessage", resolve));
  await open("cat.ts", CAT);
  expect(JSON.stringify(await told)).toContain("Did you mean final?");
});

test("the type hierarchy goes through mixins, interfaces and libraries, across files", async () => {
  folder.write({
    "base.ts": `export interface Named {}
export interface Pet extends Named {}
export class Animal extends Error {}
export function Tame<T extends new (...args: any[]) => object>(Base: T) {
  return class extends Base {};
}`,
    "cat.ts":
      'import { Animal, Tame, type Pet } from "./base.js";\nexport class Cat extends Tame(Animal) implements Pet {}',
  });
  await start();
  const prepare = (line: number, character: number): Promise<TypeHierarchyItem[] | null> =>
    connection.sendRequest("textDocument/prepareTypeHierarchy", {
      textDocument: { uri: uriOf("cat.ts") },
      position: { line, character },
    });
  const follow = (direction: string, item: TypeHierarchyItem | undefined): Promise<TypeHierarchyItem[]> =>
    connection.sendRequest(`typeHierarchy/${direction}`, { item });
  const namesOf = (items: TypeHierarchyItem[] | null): string[] | undefined => items?.map(({ name }) => name);

  expect(await prepare(0, 2)).toBeNull();
  expect(namesOf(await prepare(1, 27))).toEqual(["Tame"]);
  const above = await follow("supertypes", (await prepare(1, 14))?.[0]);
  expect(above).toMatchObject([
    { name: "Tame", kind: SymbolKind.Class },
    { name: "Animal", uri: uriOf("base.ts"), selectionRange: { start: { line: 2, character: 13 } } },
    { name: "Pet", kind: SymbolKind.Interface },
  ]);
  for (const item of above) expect(namesOf(await follow("subtypes", item))).toEqual(["Cat"]);
  expect(namesOf(await follow("supertypes", above[2]))).toEqual(["Named"]);
  const [error] = await follow("supertypes", above[1]);
  const library = TextDocument.create("", "", 0, fs.readFileSync(new URL(error?.uri ?? ""), "utf8"));
  expect(library.getText(error?.range)).toBe("Error");
  expect(namesOf(await follow("subtypes", error))).toEqual(["Animal"]);

  await open("base.ts", `\n\n${folder.read("base.ts")}`);
  expect(namesOf(await follow("subtypes", above[1]))).toEqual(["Cat"]);
});

test("an offer that rests on subclasses elsewhere comes once the project has loaded, in each of its files", async () => {
  const base = (name: string): string => `export class ${name} {\n  static kind = 1;\n}\n`;
  folder.write({
    "cat.ts": base("Cat"),
    "bag.ts": base("Bag"),
    "kinds.ts":
      'import { Bag } from "./bag.js";\nimport { Cat } from "./cat.js";\nexport class A extends Cat { static kind = 2; }\nexport class B extends Bag { static kind = 2; }\n',
  });
  const kindsIn = async (name: string): Promise<unknown[]> => (await actionsAt(name, 1, 10)).map(({ kind }) => kind);
  await start();
  await open("cat.ts", base("Cat"));
  await expect.poll(() => kindsIn("cat.ts"), { timeout: 60_000 }).toContain("refactor.rewrite.add-instance-accessor");
  await open("bag.ts", base("Bag"));
  expect(await kindsIn("bag.ts")).toContain("refactor.rewrite.add-instance-accessor");
});

test("messages may come in pieces, several at once, and after one that is no JSON", async () => {
  const server = spawn(process.execPath, [CLI, "serve"]);
  stop = () => void server.kill();
  const framed = (body: string): string =>
    `Content-Type: x\r\ncontent-length: ${String(Buffer.byteLength(body))}\r\n\r\n${body}`;
  const request = (id: number, method: string): string =>
    framed(JSON.stringify({ jsonrpc: "2.0", id, method, params: { capabilities: {} } }));
  const bytes = Buffer.from(request(1, "initialize") + framed("{") + request(2, "🐈") + request(3, "shutdown"));
  let answered = "";
  server.stdout.setEncoding("utf8").on("data", (text: string) => (answered += text));
  server.stdin.write(bytes.subarray(0, request(1, "initialize").length + 5));
  await expect.poll(() => answered, { timeout: 60_000 }).toContain('"id":1');
  for (const byte of bytes.subarray(request(1, "initialize").length + 5)) {
    server.stdin.write(Buffer.of(byte));
    await setTimeout(1);
  }
  await expect.poll(() => answered, { timeout: 60_000 }).toContain('"id":3');
  expect(answered).toContain("Unhandled method 🐈");
  expect(answered).toContain('"id":null,"error":{"code":-32700');
});

function nextMessage(): Promise<string> {
  return new Promise((resolve) => {
    connection.onNotification("window/showMessage", ({ message }: { message: string }) => {
      resolve(message);
    });
  });
}

test("a request after shutdown, or a second initialize, is invalid", async () => {
  await start();
  await expect(connection.sendRequest("initialize", { capabilities: {} })).rejects.toMatchObject({ code: -32600 });
  await connection.sendRequest("shutdown");
  await expect(actionsAt("cat.ts", 0, 14)).rejects.toMatchObject({ code: -32600 });
});

test("a minimal client gets commands, and is told when it has not applied the edit", async () => {
  await start({ workspace: { applyEdit: true } });
  connection.onRequest("workspace/applyEdit", () => ({ applied: false, failureReason: "read-only" }));
  const told = nextMessage();
  const [command] = await actionsAt("cat.ts", 0, 14);
  expect(command).toMatchObject({ command: "heirloom.apply" });
  await connection.sendRequest("workspace/executeCommand", command);
  expect(await told).toContain("read-only");
});

test("a client that answers nothing while it waits gets its edit, and a refusal as a message", async () => {
  await start();
  connection.onRequest("window/workDoneProgress/create", () => new Promise(() => undefined));
  expect(await resolved((await actionsAt("cat.ts", 0, 14))[0], CAT)).toContain("CatBase");
  const told = nextMessage();
  await expect(resolved((await actionsAt("bag.ts", 0, 14))[0], TESTED)).rejects.toThrow();
  expect(await told).toContain("bag.ts:5");
});

test("with no questions, look-alikes take part, the title names them, and the base gets a file", async () => {
  folder.write({ "dog.ts": DOG });
  await start({
    ...RESOLVING,
    workspace: { workspaceEdit: { documentChanges: true, resourceOperations: ["create"] } },
  });
  await open("cat.ts", CAT);
  const first = async () => (await actionsAt("cat.ts", 0, 14))[0];
  await expect
    .poll(async () => (await first())?.title, { timeout: 60_000 })
    .toBe("Extract abstract base from Cat and Dog");
  const { edit } = await connection.sendRequest<CodeAction>("codeAction/resolve", await first());
  expect(edit?.documentChanges).toContainEqual({ kind: "create", uri: uriOf("cat-base.ts") });
  expect(JSON.stringify(edit)).toContain(uriOf("dog.ts"));
});

test("More… leads to what the short list leaves out", async () => {
  await start();
  const titles = async () => (await actionsAt("cat.ts", 0, 14, { triggerKind: 1 })).map(({ title }) => title);
  const short = await actionsAt("cat.ts", 0, 14, { triggerKind: 1 });
  expect(await titles()).not.toContain("Safe delete Cat");
  await connection.sendRequest("workspace/executeCommand", short.at(-1)?.command);
  expect(await titles()).toContain("Safe delete Cat");
});

test("a finding shows in the subclass's file too, on the line that an editor counts, and goes when the disk changes", async () => {
  const [base = "", user = ""] = POOL.split(/(?=class SmallPool)/);
  const text = `/* \u2028 */ import { Pool } from "./cat.js";\n${user}`;
  folder.write({ "cat.ts": base, "bag.ts": text });
  await start();
  await open("bag.ts", text);
  const line = text.split("\n").findIndex((found) => found.includes("size()"));
  expect(await nextDiagnostics()).toMatchObject([{ code: "private-static-via-subclass", range: { start: { line } } }]);
  folder.write({ "cat.ts": base.replace("this.#size", "Pool.#size") });
  await connection.sendNotification("workspace/didChangeWatchedFiles", {
    changes: [{ uri: uriOf("cat.ts"), type: 2 }],
  });
  expect(await nextDiagnostics()).toEqual([]);
});

const changedOnDisk = (name: string, type: number): Promise<void> =>
  connection.sendNotification("workspace/didChangeWatchedFiles", { changes: [{ uri: uriOf(name), type }] });

test("the lightbulb follows a checkout, with nothing typed", async () => {
  await start({ ...RESOLVING, workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } });
  connection.onRequest("client/registerCapability", () => null);
  folder.write({ "dog.ts": DOG });
  await open("cat.ts", CAT);
  const title = async () => (await actionsAt("cat.ts", 0, 14))[0]?.title;
  await expect.poll(title, { timeout: 60_000 }).toBe("Extract abstract base from Cat and Dog");
  fs.rmSync(folder.at("dog.ts"));
  await changedOnDisk("dog.ts", 3);
  await expect.poll(title, { timeout: 60_000 }).toBe("Extract abstract base from Cat");
});

test("a document whose file is deleted counts only if it has unsaved text", async () => {
  await start();
  folder.write({ "dog.ts": DOG });
  await open("dog.ts", DOG);
  await open("cat.ts", CAT);
  const edit = async () =>
    JSON.stringify(await connection.sendRequest("codeAction/resolve", (await actionsAt("cat.ts", 0, 14))[0]));
  expect(await edit()).toContain("dog.ts");
  fs.rmSync(folder.at("dog.ts"));
  expect(await edit()).not.toContain("dog.ts");
  await retype("dog.ts", `import "./cat.js";\n${DOG}`);
  expect(await edit()).toContain("dog.ts");
});

test("a finding in a closed file goes when its cause is mended in another", async () => {
  const child = 'import { Base } from "./cat.js";\nexport class Child extends Base {}\n';
  folder.write({ "cat.ts": "/** @final */\nexport class Base {}\n", "bag.ts": child });
  await start();
  const counts: number[] = [];
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }: PublishDiagnosticsParams) => {
    if (uri === uriOf("bag.ts")) counts.push(diagnostics.length);
  });
  expect(await connection.sendRequest("heirloom/check", { folders: [uriOf(".")] })).toBe(1);
  await open("cat.ts", "export class Base {}\n");
  await expect.poll(() => counts, { timeout: 60_000 }).toEqual([1, 0]);
});

test("a file with a syntax error says that it was not checked", async () => {
  await start();
  await open("cat.ts", `${CAT}const = ;`);
  expect(await nextDiagnostics()).toMatchObject([
    { message: "This file's classes were not checked (syntax error).", range: { start: { line: 9 } } },
  ]);
});

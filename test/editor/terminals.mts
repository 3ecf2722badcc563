// Real Neovim and Helix, set up with the manual's own snippets and driven by keys in tmux.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fromCondaForge, onPath } from "../../scripts/conda-forge.mjs";
import { CLI } from "../support/paths.js";
import { CAT, DOG, MAILER } from "../support/samples.js";
import { BASICS, Scratch } from "../support/scratch.js";

const REFUSED =
  "export class Bag extends Map<string, number> {}\n\nconst bag = new Bag();\n\nconsole.log(JSON.stringify(bag), bag.size);\n";

function snippet(language: string): string {
  const [, text] =
    new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``).exec(fs.readFileSync("docs/editors.md", "utf8")) ?? [];
  assert.ok(text, `the manual has a ${language} snippet`);
  return text;
}

class Terminal {
  constructor(
    private readonly tmux: string,
    private readonly home: string,
  ) {}

  run(...args: string[]): string {
    const env = {
      ...process.env,
      PATH: [path.join(this.home, "bin"), process.env.PATH].join(path.delimiter),
      LC_ALL: "C.UTF-8",
      ...Object.fromEntries(["CONFIG", "CACHE", "STATE", "DATA"].map((kind) => [`XDG_${kind}_HOME`, this.home])),
    };
    return execFileSync(this.tmux, ["-S", path.join(this.home, "tmux"), ...args], { env, encoding: "utf8" });
  }

  get screen(): string {
    return this.run("capture-pane", "-p");
  }

  /** A bare Escape and the key after it are read as one by an editor that is busy, so it is sent in its long form. */
  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      this.run("send-keys", ...(key === "Escape" ? ["-l", "\u001b[27u"] : [key]));
      await sleep(200);
    }
  }

  /** Presses some keys again and again until something comes true. */
  async until(what: string, condition: () => boolean, ...keys: string[]): Promise<void> {
    for (let tries = 0; !condition(); tries++) {
      assert.ok(tries < 40, `never came true: ${what}\n${this.screen}`);
      await this.press(...keys);
      await sleep(1500);
    }
  }
}

interface Editor {
  readonly name: string;
  readonly program: string | undefined;
  readonly config: Record<string, string>;
  readonly listActions: string[];
  /** The keys that pick a row of the list on the screen. */
  pick(screen: string, title: string): string[];
}

const rowOf = (screen: string, text: RegExp): number => screen.split("\n").findIndex((line) => text.test(line));

const EDITORS: Editor[] = [
  {
    name: "Neovim",
    program: fromCondaForge("nvim", "0.12", "nvim"),
    config: { "nvim/init.lua": snippet("lua") },
    listActions: ["Escape", "gra"],
    pick: (screen, title) => [String(new RegExp(`(\\d+): ${title}`).exec(screen)?.[1]), "Enter"],
  },
  {
    name: "Helix",
    program: fromCondaForge("helix", "25.07", "hx"),
    config: { "helix/languages.toml": snippet("toml") },
    listActions: ["Escape", "Space", "a"],
    pick(screen, title) {
      const moves = rowOf(screen, new RegExp(title)) - rowOf(screen, /Extract |Replace |Change |More /);
      return [...Array<string>(moves).fill("Down"), "Enter"];
    },
  },
];

async function tryOut(tmux: string, program: string, editor: Editor): Promise<void> {
  const [home, project] = [new Scratch().reset(editor.config), new Scratch()];
  project.reset({ ...BASICS, "cat.ts": CAT, "dog.ts": DOG, "bag.ts": REFUSED, "mailer.ts": MAILER });
  fs.mkdirSync(home.at("bin"));
  fs.symlinkSync(CLI, home.at("bin/heirloom"));
  const terminal = new Terminal(tmux, home.path);
  const choose = async (title: string): Promise<void> => {
    await terminal.until(`${title} is offered`, () => terminal.screen.includes(title), ...editor.listActions);
    await terminal.press(...editor.pick(terminal.screen, title));
  };
  terminal.run("new-session", "-d", "-x", "220", "-y", "40", "-c", project.path, program, "cat.ts");
  try {
    await terminal.until("the file is open", () => terminal.screen.includes("export class Cat"));
    await choose("Extract abstract base from Cat and Dog");
    const isApplied = (): boolean =>
      ["cat.ts", "dog.ts"].every((file) => project.read(file).includes("extends CatBase"));
    await terminal.until("both classes extend the base", isApplied, "Escape", ":wa", "Enter");
    assert.match(Object.values(project.sources()).join(), /abstract class CatBase \{\s+greet/);
    console.log(`ok ${editor.name} applies an edit of several files`);

    await terminal.press("Escape", ":e bag.ts", "Enter");
    await terminal.until("the other file is open", () => terminal.screen.includes("export class Bag"));
    await choose("Replace inheritance with composition");
    await terminal.until("the refusal shows", () => terminal.screen.includes("bag.ts:5: Each Bag"));
    console.log(`ok ${editor.name} shows a refusal with its line`);

    await terminal.press("Escape", ":e mailer.ts", "Enter");
    await terminal.until("the third file is open", () => terminal.screen.includes("export class Mailer"));
    await terminal.press("/send", "Enter");
    await choose("More Heirloom");
    await sleep(1500);
    await choose("Change signature");
    await terminal.until("the risk shows", () => terminal.screen.includes("1 risk to check, at mailer.ts:7"));
    console.log(`ok ${editor.name} shows a risk with its line`);
  } finally {
    terminal.run("kill-server");
    // An editor writes its state as it ends.
    await sleep(1000);
    for (const folder of [home, project]) folder.remove();
  }
}

const tmux = onPath("tmux") ?? fromCondaForge("tmux", "3", "tmux");
for (const editor of EDITORS) {
  if (tmux && editor.program) await tryOut(tmux, editor.program, editor);
  else console.log(`skipped ${editor.name}: it needs micromamba on PATH, to fetch the editor from conda-forge`);
}

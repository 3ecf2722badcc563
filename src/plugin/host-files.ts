import type host from "typescript";
import { BYTE_ORDER_MARK } from "../workspace/encoding.js";
import { canonicalPath } from "../workspace/paths.js";

export interface HostFile {
  readonly name: string;
  /** Without a byte-order mark. */
  readonly text: string;
  /** How far the host's offsets are ahead of ours. */
  readonly shift: number;
}

/** Files' texts as the host has them. */
export class HostFiles {
  constructor(private readonly service: host.server.ProjectService) {}

  read(name: string): HostFile | undefined {
    const snapshot = this.service.getScriptInfo(name)?.getSnapshot();
    const text = snapshot?.getText(0, snapshot.getLength());
    if (text === undefined) return undefined;
    const shift = text.startsWith(BYTE_ORDER_MARK) ? 1 : 0;
    return { name, text: text.slice(shift), shift };
  }

  /** The host turns offsets into lines only for files that it knows, and one in another package may be new to it. */
  load(path: string): HostFile | undefined {
    this.service.getOrCreateScriptInfoForNormalizedPath(path as host.server.NormalizedPath, false);
    return this.read(path);
  }

  /** One file and those that are open, by canonical path. */
  open(target: HostFile): Map<string, HostFile> {
    const others = [...this.service.openFiles.keys()].flatMap(
      (path) => this.read(this.service.getScriptInfoForPath(path)?.fileName ?? path) ?? [],
    );
    return new Map([target, ...others].map((file) => [canonicalPath(file.name), file]));
  }
}

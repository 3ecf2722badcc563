import fs from "node:fs";
import path from "node:path";

/** An absolute path with forward slashes and a capital drive letter, as the compiler compares them. */
export function normalizePath(file: string, platform: path.PlatformPath = path): string {
  const absolute = platform.resolve(file);
  return platform.sep === "/"
    ? absolute
    : absolute.replaceAll("\\", "/").replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

/** A path below or beside a folder. `path.posix.join` would turn the network path `//host/share` into `/host/share`. */
export function joinPath(folder: string, ...parts: string[]): string {
  return normalizePath(path.join(folder, ...parts));
}

/** A folder's path with links resolved, whether or not it exists yet. */
export function realFolder(folder: string): string {
  const absolute = path.resolve(folder);
  try {
    return normalizePath(fs.realpathSync.native(absolute));
  } catch {
    const parent = path.dirname(absolute);
    return normalizePath(parent === absolute ? absolute : path.join(realFolder(parent), path.basename(absolute)));
  }
}

/** One spelling for a file, through whatever links it was reached. A link that gives a file its extension is kept. */
export function canonicalPath(file: string): string {
  const real = realFolder(file);
  return isTypeScriptSource(file) && path.extname(real) !== path.extname(file)
    ? `${realFolder(path.dirname(file))}/${path.basename(file)}`
    : real;
}

export function isInside(folder: string, file: string): boolean {
  return file === folder || file.startsWith(folder.endsWith("/") ? folder : `${folder}/`);
}

export function relativePath(folder: string, file: string): string {
  return path.relative(folder, file).replaceAll(path.sep, "/");
}

/** A folder and those above it, nearest first. */
export function foldersUpFrom(folder: string): string[] {
  const parent = normalizePath(path.dirname(folder));
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

export function isInstalled(file: string): boolean {
  return file.includes("/node_modules/");
}

export function isJavaScript(file: string): boolean {
  return /\.[cm]?jsx?$/.test(file);
}

export function isDeclarationFile(file: string): boolean {
  return /\.d\.([^./]+\.)?[cm]?ts$/.test(file);
}

export function isTypeScriptSource(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file) && !isDeclarationFile(file);
}

export function withoutExtension(file: string): string {
  return file.replace(/(\.d)?\.([cm]?[jt]s|[jt]sx)$/, "");
}

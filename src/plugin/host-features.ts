import type host from "typescript";
import { HostChecks } from "./host-checks.js";
import { HostFiles } from "./host-files.js";
import { HostRefactorings } from "./host-refactorings.js";

export interface HostFeatures {
  readonly refactorings: HostRefactorings;
  readonly checks: HostChecks;
}

export function featuresFor(typescript: typeof host, info: host.server.PluginCreateInfo): HostFeatures {
  const files = new HostFiles(info.project.projectService);
  const refactorings = new HostRefactorings(info, files);
  return { refactorings, checks: new HostChecks(typescript.DiagnosticCategory, info, files, refactorings) };
}

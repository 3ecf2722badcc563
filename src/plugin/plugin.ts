import type host from "typescript";
import { messageOf } from "../model/errors.js";
import type { HostRefactorings } from "./host-refactorings.js";

export const REFACTOR_PREFIX = "heirloom:";

/** What the VS Code extension sends to say that it offers the refactorings itself. */
interface PluginConfig {
  readonly offeredByExtension?: boolean;
}

/**
 * The tsserver plugin. The host's compiler is not ours, so only text and offsets cross between them. Nothing of the
 * engine is loaded before the first request, and no fault of ours reaches the host's own features.
 */
export function createPlugin(): host.server.PluginModule {
  let config: PluginConfig = {};
  return {
    onConfigurationChanged(changed: PluginConfig) {
      config = changed;
    },
    create(info) {
      config = info.config as PluginConfig;
      const service = info.languageService;
      const log = (problem: unknown): void => {
        info.project.projectService.logger.info(
          `heirloom: ${problem instanceof Error ? String(problem.stack) : String(problem)}`,
        );
      };
      let loaded: HostRefactorings | undefined;
      const refactorings = (): HostRefactorings => {
        // eslint-disable-next-line @typescript-eslint/no-require-imports -- the host's requests are synchronous
        const module = require("./host-refactorings.js") as { HostRefactorings: typeof HostRefactorings };
        return (loaded ??= new module.HostRefactorings(info));
      };

      const getApplicableRefactors: typeof service.getApplicableRefactors = (...request) => {
        const theirs = service.getApplicableRefactors(...request);
        const [file, position, , trigger, kind] = request;
        try {
          return config.offeredByExtension
            ? theirs
            : [...theirs, ...refactorings().offered(file, position, trigger === "invoked", kind)];
        } catch (problem) {
          log(problem);
          return theirs;
        }
      };
      const getEditsForRefactor: typeof service.getEditsForRefactor = (...request) => {
        const [file, , position, refactor, action] = request;
        if (!refactor.startsWith(REFACTOR_PREFIX)) return service.getEditsForRefactor(...request);
        try {
          return refactorings().edits(file, position, action);
        } catch (problem) {
          log(problem);
          return { edits: [], notApplicableReason: messageOf(problem) };
        }
      };
      const overrides: Partial<host.LanguageService> = { getApplicableRefactors, getEditsForRefactor };
      return { ...service, ...overrides };
    },
  };
}

import type host from "typescript";
import { messageOf } from "../model/errors.js";
import { isWorthChecking } from "../model/finding.js";
import type * as Features from "./host-features.js";

export const REFACTOR_PREFIX = "heirloom:";

/** What the VS Code extension sends to say that it offers the refactorings itself. */
interface PluginConfig {
  readonly offeredByExtension?: boolean;
}

/**
 * The tsserver plugin. The host's compiler is not ours, so only text and offsets cross between them. Nothing of the
 * engine is loaded before the first request, and no fault of ours reaches the host's own features.
 */
export function createPlugin({ typescript }: { typescript: typeof host }): host.server.PluginModule {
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
      let loaded: Features.HostFeatures | undefined;
      const features = (): Features.HostFeatures =>
        // eslint-disable-next-line @typescript-eslint/no-require-imports -- the host's requests are synchronous
        (loaded ??= (require("./host-features.js") as typeof Features).featuresFor(typescript, info));
      const withOurs = <T>(theirs: readonly T[], ours: () => readonly T[]): T[] => {
        try {
          return [...theirs, ...(config.offeredByExtension ? [] : ours())];
        } catch (problem) {
          log(problem);
          return [...theirs];
        }
      };

      const getApplicableRefactors: typeof service.getApplicableRefactors = (...request) => {
        const [file, position, , trigger, kind] = request;
        return withOurs(service.getApplicableRefactors(...request), () =>
          features().refactorings.offered(file, position, trigger === "invoked", kind),
        );
      };
      const getEditsForRefactor: typeof service.getEditsForRefactor = (...request) => {
        const [file, , position, refactor, action] = request;
        if (!refactor.startsWith(REFACTOR_PREFIX)) return service.getEditsForRefactor(...request);
        try {
          return features().refactorings.edits(file, position, action);
        } catch (problem) {
          log(problem);
          return { edits: [], notApplicableReason: messageOf(problem) };
        }
      };
      const overrides: Partial<host.LanguageService> = {
        getApplicableRefactors,
        getEditsForRefactor,
        getSemanticDiagnostics: (file) =>
          withOurs(service.getSemanticDiagnostics(file), () =>
            isWorthChecking(service.getProgram()?.getSourceFile(file)?.text ?? "")
              ? features().checks.diagnostics(file)
              : [],
          ),
        getCodeFixesAtPosition: (...request) => {
          const [file, start, end, codes] = request;
          return withOurs(
            service.getCodeFixesAtPosition(...request),
            () => loaded?.checks.fixes(file, start, end, codes) ?? [],
          );
        },
        getSupportedCodeFixes: (file) => withOurs(service.getSupportedCodeFixes(file), () => features().checks.codes),
      };
      return { ...service, ...overrides };
    },
  };
}

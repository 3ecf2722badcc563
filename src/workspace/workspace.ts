import { unique } from "../model/collections.js";
import { BadInput } from "../model/errors.js";
import { UNMONITORED, type Monitor } from "../model/monitor.js";
import type { Sources } from "./compilation.js";
import { configFor, configHolding, configNamed } from "./config.js";
import { Disk, NO_BUFFERS, type Buffers } from "./disk.js";
import { ImportGraph } from "./imports.js";
import { layoutIn, loadsTheSame } from "./layout.js";
import { ModuleResolver } from "./module-resolver.js";
import { type Neighbourhood, neighbourhoodOf, neighbourhoodWithin, fingerprintOf } from "./neighbourhood.js";
import { ParseCache } from "./parser.js";
import { isInstalled } from "./paths.js";
import { Project } from "./project.js";

export interface Surroundings {
  /** The config to use in place of the nearest. */
  readonly project?: string;
  /** The path by which the user reached the file, which may lead through a link. */
  readonly asWritten?: string;
  /** Files of other projects that the edit reaches. Those projects and their users are loaded too. */
  readonly alsoEdited?: readonly string[];
  readonly buffers?: Buffers;
  readonly monitor?: Monitor;
}

/** A neighbourhood, and what imports resolve to in it. */
interface Setting {
  readonly fingerprint: string;
  readonly neighbourhood: Neighbourhood;
  readonly resolver: ModuleResolver;
  /** Serves to find users. It is kept from one project of a repository to the next. */
  readonly sharedResolver: ModuleResolver;
}

function neighbourhoodFor(
  file: string,
  { project: named, buffers = NO_BUFFERS, asWritten }: Surroundings,
): Neighbourhood {
  if (named === undefined) return neighbourhoodOf(configFor(file, asWritten), buffers);
  const config = configNamed(named);
  return neighbourhoodWithin(config, configHolding(config, file) ?? config);
}

/**
 * Loads projects, and keeps the last one warm. Every request sees the files as they are at that moment, and gets the
 * very same `Project` only if nothing that it rests on has changed.
 */
export class Workspace {
  private disk = new Disk();
  private trees = new ParseCache();
  private imports = new ImportGraph();
  private setting: Setting | undefined;
  private project: Project | undefined;
  private buffers = NO_BUFFERS;
  private monitor = UNMONITORED;

  projectFor(file: string, surroundings: Surroundings = {}): Project {
    const { project: named, buffers = NO_BUFFERS, monitor = UNMONITORED, alsoEdited = [] } = surroundings;
    this.buffers = buffers;
    this.monitor = monitor;
    monitor.report("Loading the project");
    const changed = this.project?.changedFiles() ?? [];
    const { neighbourhood, resolver, sharedResolver } = this.settingFor(neighbourhoodFor(file, surroundings), changed);
    const layout = layoutIn(
      neighbourhood,
      (files) => this.imports.importersAmong(files, sharedResolver, buffers),
      alsoEdited,
    );
    const previous = this.project && loadsTheSame(this.project.layout, layout) ? this.project : undefined;
    const project =
      previous && changed.length === 0
        ? previous
        : new Project(layout, this.sourcesWith(resolver), previous?.compilation);
    this.project = project;
    if (!project.program.getSourceFile(file))
      throw new BadInput(`${file} is not part of the project ${named ?? project.layout.root}.`);
    return project;
  }

  /** A cancelled check leaves the checker half-way, so the next request gets a new one. */
  dropChecker(): void {
    this.project = undefined;
  }

  private settingFor(neighbourhood: Neighbourhood, changed: readonly string[]): Setting {
    const { setting, project } = this;
    const fingerprint = fingerprintOf(neighbourhood);
    const resolvesAsBefore =
      setting?.fingerprint === fingerprint &&
      !changed.some((path) => isInstalled(path) || this.read(path) === undefined) &&
      !unique([setting.resolver, setting.sharedResolver]).some(({ consulted }) => consulted.haveChanged()) &&
      project?.compilation.hasGainedModules() === false;
    const homeOf = ({ known: [home] }: Neighbourhood): string => JSON.stringify([home.path, home.folder]);
    if (resolvesAsBefore && homeOf(setting.neighbourhood) === homeOf(neighbourhood)) return setting;
    if (setting?.neighbourhood.top !== neighbourhood.top)
      [this.disk, this.trees, this.imports] = [new Disk(), new ParseCache(), new ImportGraph()];
    this.project = undefined;
    const resolver = new ModuleResolver(neighbourhood);
    const sharedResolver = resolvesAsBefore ? setting.sharedResolver : resolver;
    return (this.setting = { fingerprint, neighbourhood, resolver, sharedResolver });
  }

  /** These functions outlive their caller, so they are made where no earlier project is in scope for them to keep alive. */
  private sourcesWith(resolver: ModuleResolver): Sources {
    return {
      resolver,
      trees: this.trees,
      edited: new Map(),
      read: (path) => this.read(path),
      isCancelled: () => this.monitor.isCancelled(),
    };
  }

  private read(path: string): string | undefined {
    return this.buffers.get(path) ?? this.disk.read(path);
  }
}

// Which config's options a file is compiled under.
import path from "node:path";
import { getOrCreate } from "../model/collections.js";
import type { Config } from "./config.js";
import type { Neighbourhood } from "./neighbourhood.js";
import { isInside } from "./paths.js";

function refersTo(user: Config, used: Config): boolean {
  return used.path !== undefined && user.references.includes(used.path);
}

export class Ownership {
  private readonly listings = new Map<string, Config[]>();
  private readonly owners = new Map<string, Config>();
  private readonly unlisted: ReadonlySet<string>;

  constructor(private readonly neighbourhood: Neighbourhood) {
    for (const config of neighbourhood.known)
      for (const file of config.files) getOrCreate(this.listings, file, () => []).push(config);
    this.unlisted = new Set(neighbourhood.unlisted);
  }

  isSource(file: string): boolean {
    return this.listings.has(file) || this.unlisted.has(file);
  }

  /** The configs whose builds compile a file, the nearest first. One that references another leaves its files to it. */
  buildersOf(file: string): Config[] {
    const listing = this.listings.get(file) ?? [];
    const nearness = ({ folder }: Config): number => (isInside(folder, file) ? folder.length : 0);
    const builders = listing.filter((config) => !listing.some((other) => refersTo(config, other)));
    return (builders.length > 0 ? builders : listing).toSorted((one, other) => nearness(other) - nearness(one));
  }

  /** The configs in the folders above a file, the nearest first. */
  around(file: string): Config[] {
    const { known, umbrellas } = this.neighbourhood;
    return [...known, ...umbrellas]
      .filter(({ folder }) => isInside(folder, file))
      .sort((one, other) => other.folder.length - one.folder.length);
  }

  /** A file that no config lists goes with the nearest project above it, and a new one with its neighbours. */
  ownerOf(file: string): Config {
    return getOrCreate(this.owners, file, () => this.findOwner(file));
  }

  private findOwner(file: string): Config {
    const { known } = this.neighbourhood;
    const isBeside = (other: string): boolean => path.dirname(other) === path.dirname(file);
    const model = this.isSource(file) ? file : ([...this.listings.keys()].find(isBeside) ?? file);
    return this.buildersOf(model)[0] ?? this.around(file).find((config) => known.includes(config)) ?? known[0];
  }

  isUnlisted(file: string): boolean {
    return this.unlisted.has(file);
  }
}

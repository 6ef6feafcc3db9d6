/** Finds the style of a file, from its own text, its neighbours and the project's settings. */
import { dirname } from 'node:path';
import { cached, groupBy } from '../../base/collections.js';
import type { Project, SourceFile } from '../../project/model.js';
import { Ruler } from '../../rewrite/layout/lines/columns.js';
import { habitsOf, Votes, votesIn } from '../../rewrite/layout/lines/habits.js';
import type { FileStyle } from '../../rewrite/layout/lines/index.js';
import { limitOf, Widths } from '../../rewrite/layout/lines/limit.js';
import { StyleFiles } from './settings.js';

/** So many files speak for a folder. One that has fewer than a quarter of that also hears the rest of the project. */
const NEIGHBOURS = 24;

interface Evidence {
  readonly votes: Votes;
  readonly widths: Widths;
}

export class Styles {
  private readonly settings = new StyleFiles();
  private readonly ofFiles = new Map<SourceFile, Evidence>();
  private readonly ofFolders = new Map<string, Evidence>();
  private folders: Map<string, string[]> | undefined;
  private central: string[] | undefined;

  constructor(private readonly project: Project) {}

  of(file: SourceFile): FileStyle {
    const [own, near] = [this.inFile(file), this.inFolder(dirname(file.path))];
    const { width: stated } = this.settings.of(file.path);
    return {
      ruler: this.rulerOf(file),
      habits: habitsOf(own.votes, near.votes),
      limit: limitOf({ own: own.widths, neighbours: near.widths, widestBroken: own.votes.widestBroken, stated }),
    };
  }

  private rulerOf(file: SourceFile): Ruler {
    return new Ruler(file, this.settings.of(file.path).tab);
  }

  private inFile(file: SourceFile): Evidence {
    return cached(this.ofFiles, file, () => {
      const ruler = this.rulerOf(file);
      return { votes: votesIn(file.text, ruler), widths: Widths.of(file.text, ruler) };
    });
  }

  private inFolder(folder: string): Evidence {
    return cached(this.ofFolders, folder, () => {
      const { project } = this;
      const own = (this.folders ??= groupBy(project.files, dirname)).get(folder) ?? [];
      const others = own.length < NEIGHBOURS / 4 ? this.centralFiles() : [];
      const all = { votes: new Votes(), widths: new Widths() };
      for (const path of [...new Set([...own, ...others])].slice(0, NEIGHBOURS)) {
        const file = project.read(path);
        if (!file) continue;
        all.votes.add(this.inFile(file).votes);
        all.widths.add(this.inFile(file).widths);
      }
      return all;
    });
  }

  /** The files of the project, those of the fullest folder first, since that is the likeliest to be its own code. */
  private centralFiles(): string[] {
    return (this.central ??= [...this.folders!.values()]
      .sort((a, b) => b.length - a.length)
      .flat()
      .slice(0, NEIGHBOURS));
  }
}

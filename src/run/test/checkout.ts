/** A full copy of a checkout, from which no path, link or git setting leads back to the original. */
import * as fs from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { movedUnder } from '../compile/scratch.js';
import { asBytes, asCharacters } from '../../project/encodings/encoding.js';
import { isInside, kindOf, mayAccess, resolved } from '../../base/system/paths.js';
import { Relocator } from './relocate.js';

/** No larger file is taken for text. */
const LARGEST_TEXT = 64 << 20;
/** Where a repository lists its other worktrees. With that, `git worktree` would act on the real ones. */
const WORKTREES = 'worktrees';
/** What is large in a repository, and what ties it to other folders. */
const NOT_COPIED_FROM_GIT = [WORKTREES, 'objects', 'modules', 'lfs', 'commondir', 'gitdir'];

/** A name on disk need not be UTF-8, so paths are held as bytes while folders are walked. */
const onDisk = (bytes: string): Buffer => Buffer.from(bytes, 'latin1');

export class CheckoutCopy {
  private readonly relocator: Relocator;

  /** `scratch`, which holds `base`, may itself lie inside `top`. */
  constructor(
    private readonly top: string,
    private readonly base: string,
    private readonly scratch: string,
  ) {
    this.relocator = new Relocator(top, base);
    this.copyFolder(asBytes(top), asBytes(this.pathOf(top)));
  }

  pathOf(original: string): string {
    return movedUnder(this.base, original);
  }

  /** A command, or the value of a variable, as it must read to mean the copy. */
  relocated(text: string): string {
    return asCharacters(this.relocator.relocated(asBytes(text)));
  }

  write(original: string, bytes: Buffer): void {
    const mode = fs.statSync(original, { throwIfNoEntry: false })?.mode;
    fs.mkdirSync(dirname(this.pathOf(original)), { recursive: true });
    fs.rmSync(this.pathOf(original), { force: true });
    fs.writeFileSync(this.pathOf(original), this.contentOf(bytes), { mode });
  }

  /**
   * Recreates the symbolic links through which the copied files name the checkout. Call it once all text has been
   * relocated.
   */
  addLinks(): void {
    for (const [name, real] of this.relocator.links) {
      fs.mkdirSync(dirname(this.base + name), { recursive: true });
      if (!kindOf(this.base + name)) fs.symlinkSync(this.pathOf(real), this.base + name);
    }
  }

  private contentOf(bytes: Buffer): Buffer {
    return bytes.includes(0) ? bytes : Buffer.from(this.relocator.relocated(bytes.toString('latin1')), 'latin1');
  }

  private copyFolder(from: string, to: string, skipped: readonly string[] = []): void {
    fs.mkdirSync(onDisk(to), { recursive: true });
    const names = fs.readdirSync(onDisk(from), { encoding: 'latin1' });
    // Meson keeps the checkout's path in binary files, so its build folder must be set up again.
    if (names.includes('meson-private')) return fs.rmdirSync(onDisk(to));
    for (const name of names.filter((each) => !skipped.includes(each))) {
      const [source, copy] = [join(from, name), join(to, name)];
      const status = fs.lstatSync(onDisk(source));
      // The command could not read it in the original either.
      if (!status.isSymbolicLink() && !mayAccess(onDisk(source), fs.constants.R_OK)) continue;
      const repository = name === '.git' ? this.repositoryElsewhere(asCharacters(source)) : undefined;
      if (repository !== undefined) this.copyRepository(repository, asCharacters(copy));
      else if (status.isSymbolicLink()) this.copyLink(source, copy);
      else if (status.isFile()) this.copyFile(source, copy, status);
      else if (status.isDirectory() && source !== asBytes(this.scratch))
        this.copyFolder(source, copy, name === '.git' ? [WORKTREES] : []);
    }
  }

  private copyFile(source: string, copy: string, { size, mode, atime, mtime }: fs.Stats): void {
    fs.rmSync(onDisk(copy), { force: true });
    if (size > LARGEST_TEXT) fs.copyFileSync(onDisk(source), onDisk(copy), fs.constants.COPYFILE_FICLONE);
    else fs.writeFileSync(onDisk(copy), this.contentOf(fs.readFileSync(onDisk(source))), { mode });
    fs.utimesSync(onDisk(copy), atime, mtime);
  }

  /** Links that lead into the tree lead into the copy, and those that leave it go where they went. */
  private copyLink(source: string, copy: string): void {
    const folder = dirname(asCharacters(source));
    const target = resolved(resolve(folder, fs.readlinkSync(onDisk(source))));
    fs.symlinkSync(isInside(this.top, target) ? relative(folder, target) || '.' : target, onDisk(copy));
  }

  /** In a linked worktree or a submodule, `.git` only names the folder that holds the index. */
  private repositoryElsewhere(entry: string): string | undefined {
    const named = kindOf(entry) === 'file' ? /^gitdir: (.+)/.exec(fs.readFileSync(entry, 'utf8'))?.[1] : undefined;
    const folder = resolved(resolve(dirname(entry), named ?? basename(entry)));
    return kindOf(folder) === 'folder' && !isInside(this.top, folder) ? folder : undefined;
  }

  /** A repository of the copy's own, with the same head and index. It reads the real one's objects, and adds none to them. */
  private copyRepository(own: string, copy: string): void {
    const link = join(own, 'commondir');
    const common = kindOf(link) ? resolve(own, fs.readFileSync(link, 'utf8').trim()) : own;
    for (const folder of new Set([common, own])) this.copyFolder(asBytes(folder), asBytes(copy), NOT_COPIED_FROM_GIT);
    fs.mkdirSync(join(copy, 'objects/info'), { recursive: true });
    fs.writeFileSync(join(copy, 'objects/info/alternates'), `${join(common, 'objects').replaceAll('\\', '/')}\n`);
    for (const config of ['config', 'config.worktree'].map((name) => join(copy, name)).filter(kindOf)) {
      const text = fs.readFileSync(config, 'latin1');
      fs.writeFileSync(config, text.replace(/^\s*(worktree|bare)\s*=.*$/gim, ''), 'latin1');
    }
  }
}

/** `strongify list` */
import { list, type Listing } from '../../index.js';
import { withProgress } from '../report/progress.js';
import { EXIT, printListing, tell } from './output.js';
import { planOptions, type Settings } from './settings.js';

export async function listCommand(settings: Settings, only: readonly string[] | undefined): Promise<number> {
  const { typedefs: all, diagnostics } = await withProgress((onProgress) =>
    list({ ...planOptions(settings), onProgress }),
  );
  const matches = only ? (await import('picomatch')).default([...only]) : () => true;
  const typedefs = all.filter(({ name }) => matches(name));
  const relevant = diagnostics.filter(({ types }) => types.length === 0 || types.some((name) => matches(name)));
  return report({ typedefs, diagnostics: relevant }, settings);
}

export function report(listing: Listing, { format = 'diff', verbose }: Settings): number {
  const ending = listing.typedefs.length === 0 ? ['No weak typedefs found.'] : [];
  tell({ diagnostics: listing.diagnostics, ending }, verbose);
  printListing(listing, format);
  return EXIT.done;
}

/** `strongify list` */
import { list, type Listing } from '../index.js';
import { withProgress } from '../report/progress.js';
import { EXIT, printListing, tell, tellDiagnostics } from './output.js';
import { planOptions, type Format, type Settings } from './settings.js';

export async function listCommand(settings: Settings, only: readonly string[] | undefined): Promise<number> {
  const { typedefs: all, diagnostics } = await withProgress((onProgress) =>
    list({ ...planOptions(settings), onProgress }),
  );
  const matches = only ? (await import('picomatch')).default([...only]) : () => true;
  const typedefs = all.filter(({ name }) => matches(name));
  const relevant = diagnostics.filter(({ types }) => types.length === 0 || types.some((name) => matches(name)));
  return report({ typedefs, diagnostics: relevant }, settings.format ?? 'diff');
}

export function report(listing: Listing, format: Format): number {
  tellDiagnostics(listing.diagnostics);
  printListing(listing, format);
  if (listing.typedefs.length === 0) tell(['No weak typedefs found.']);
  return EXIT.done;
}

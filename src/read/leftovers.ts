/** Lists what can touch a tracked type and was not analysed. */
import type { Directive, LexedFile } from '../preprocess/directives.js';
import type { Arms } from '../explore/arms.js';
import type { Unanalysed } from '../survey/model.js';
import type { Job, Run } from '../survey/run.js';
import { INVOLVED, TRACKED, touches } from '../survey/taint.js';
import type { Targets } from '../explore/targets.js';

const CXX_FILE = /\.(c\+\+|cc|cpp|cxx|h\+\+|h|hh|hpp|hxx|ipp|tpp|inl|mm?)$|\.[CH]$/;

function listArms(run: Run, arms: Arms, lexed: LexedFile): void {
  const listed = new Set<Directive>();
  for (const [arm, ranges] of arms.codeOf(lexed)) {
    if (arm === undefined || run.taken.has(arm) || run.isGenerated(arm.hash)) continue;
    const exclusion = arms.exclusionOf(arm);
    const inSite = exclusion === undefined && run.siteText.holds(arm.hash);
    if (!inSite && !ranges.some(({ first, end }) => touches(run.taint.within(first, end)))) continue;
    let outermost = arm;
    while (arms.exclusionOf(outermost.parent) !== undefined) outermost = outermost.parent!;
    if (listed.has(outermost)) continue;
    listed.add(outermost);
    if (exclusion === 'c++') run.findings.list('c++', outermost.hash, 'this arm is not compiled as C');
    else {
      run.findings.list(
        'arm',
        outermost.hash,
        exclusion === 'never' ? 'this arm is never compiled' : 'no configuration was found that reaches this arm',
      );
    }
  }
}

function listMacros(run: Run, arms: Arms, { directives }: LexedFile): void {
  for (const { definition, parent } of directives) {
    if (definition === undefined || definition.used || (run.taint.inBody(definition) & INVOLVED) === 0) continue;
    if (arms.exclusionOf(parent) !== undefined || run.isGenerated(definition.nameToken)) continue;
    run.findings.list(
      'macro',
      definition.nameToken,
      `nothing that was analysed expands this definition of '${definition.name}'`,
    );
  }
}

function listArguments(run: Run, targets: Targets, { uses }: Job): void {
  for (const [token, drop] of uses.drops) {
    if (!drop.involved || !targets.isStillDropped(token) || !run.isEditable(token)) continue;
    const name = run.sources.spelling(run.sources.sym(token));
    // A stringified name, such as that of a variable in a report, is no use of it.
    if (targets.keepersOf(drop).length === 0 && (run.taint.of(run.sources.sym(token)) & INVOLVED) === 0) continue;
    run.findings.list(
      'macro',
      token,
      `'${drop.macro.name}' drops the argument with '${name}' in every configuration that was analysed`,
    );
  }
}

function listOtherFiles({ project, sources, taint, findings }: Run): void {
  for (const path of project.otherFiles) {
    const file = project.read(path);
    if (file === undefined) continue;
    for (const { 0: word, index } of file.text.matchAll(/[A-Za-z_]\w*/g)) {
      const sym = sources.symbols.find(word);
      if ((taint.of(sym) & TRACKED) === 0 || sources.definitionsOfSym(sym).length > 0) continue;
      const kind = CXX_FILE.test(path) ? 'c++' : /\.(s|asm)$/i.test(path) ? 'file' : 'template';
      findings.unanalysed.push({
        kind,
        place: { file, offset: index },
        reason: `this file names '${word}', and is not C`,
      });
      break;
    }
  }
}

/** In order of place, one for each line. */
export function leftovers(run: Run, arms: Arms, targets: Targets, jobs: readonly Job[]): Unanalysed[] {
  if (run.request.configurations) {
    for (const lexed of run.entered.keys()) listArms(run, arms, lexed);
    for (const lexed of run.entered.keys()) listMacros(run, arms, lexed);
    for (const job of jobs) listArguments(run, targets, job);
    listOtherFiles(run);
  }
  const sorted = run.findings.unanalysed.toSorted(({ place: a }, { place: b }) =>
    a.file.path === b.file.path ? a.offset - b.offset : a.file.path < b.file.path ? -1 : 1,
  );
  return sorted.filter(({ place }, i) => {
    const previous = sorted[i - 1]?.place;
    return (
      previous?.file.path !== place.file.path || /[\r\n]/.test(place.file.text.slice(previous.offset, place.offset))
    );
  });
}

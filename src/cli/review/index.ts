/** The review: checklist, summary, mixes, diff. It decides what to apply, and leaves the writing to its caller. */
import { createInterface } from 'node:readline';
import { inspect, list, plan, type Diagnostic, type MixChoice, type Plan, type PlanOptions } from '../../index.js';
import { diffLines } from '../report/diff.js';
import { withProgress } from '../report/progress.js';
import { compilationLines, verificationLines } from '../report/summary.js';
import { asText, clip, count, PLAIN, visible } from '../report/text.js';
import { page, save } from './export.js';
import { mixesScreen } from './mixes.js';
import { overviewScreen, warningsScreen } from './overview.js';
import { retypedScreen } from './retyped.js';
import { checklistScreen, jumpScreen } from './search.js';
import { currentView, Interrupted, Terminal } from './terminal.js';
import { helpScreen, Viewer } from './viewer.js';

export type ReviewResult =
  /** `report` is a plan with no file to review: refused, or with nothing to change. */
  | { readonly end: 'apply' | 'report'; readonly plan: Plan }
  | { readonly end: 'no-typedefs'; readonly diagnostics: readonly Diagnostic[] }
  | { readonly end: 'quit' | 'interrupt' };

type Step = 'types' | 'retyped' | 'mixes' | 'diff';

const QUIT = { end: 'quit' } as const;

class Review {
  readonly terminal = new Terminal();
  readonly savedPatches: string[] = [];
  private readonly dropped = new Set<string>();
  /** The keys of the declarations that are not to be retyped. */
  private readonly plain = new Set<string>();
  private readonly choices = new Map<string, MixChoice>();
  /** Keyed by what the user has chosen, so that going back and forth plans nothing twice. */
  private readonly plans = new Map<string, Plan>();

  constructor(private options: PlanOptions) {}

  async run(): Promise<ReviewResult> {
    const { types: named, introduce, resolve, only, default: form } = this.options;
    // These options go on with a migration that has begun, so they mean the types that it has.
    if (named.length === 0 && !introduce?.length && !resolve && !only?.length && !form) {
      const { typedefs, diagnostics } = await withProgress((onProgress) => list({ ...this.options, onProgress }));
      if (typedefs.length === 0) return { end: 'no-typedefs', diagnostics };
      const types = await this.terminal.show(checklistScreen(typedefs));
      if (types.length === 0) return QUIT;
      // One refusal should not cost the user the whole selection.
      this.options = { ...this.options, types, keepGoing: true };
    }
    const whole = await this.plan({});
    if (whole.files.length === 0) return { end: 'report', plan: whole };

    // While conflicts keep a merge from being caught up, there is no type to choose.
    let step: Step | ReviewResult = whole.types.length > 0 ? await this.types(whole) : 'diff';
    while (typeof step === 'string') step = await this[step](whole);
    return step;
  }

  private kept({ types }: Plan): Partial<PlanOptions> {
    const { dropped, plain, options } = this;
    return {
      ...(dropped.size > 0 && {
        types: types.map(({ name }) => name).filter((name) => !dropped.has(name)),
        introduce: options.introduce?.filter(({ type }) => !dropped.has(type)) ?? [],
      }),
      ...(plain.size > 0 && { keepPlain: [...plain].sort() }),
    };
  }

  private async plan(changes: Partial<PlanOptions>): Promise<Plan> {
    const key = JSON.stringify(changes);
    if (!this.plans.has(key)) {
      this.terminal.leave();
      const options = { ...this.options, verify: false, test: undefined, ...changes };
      this.plans.set(key, await withProgress((onProgress) => plan({ ...options, onProgress })));
    }
    return this.plans.get(key)!;
  }

  private async types(whole: Plan): Promise<Step | ReviewResult> {
    const screen = overviewScreen(whole, this.dropped);
    for (;;) {
      const action = await this.terminal.show(screen);
      if (action !== 'warnings') return action === 'quit' ? QUIT : 'retyped';
      await this.terminal.show(warningsScreen(whole));
    }
  }

  private async retyped(whole: Plan): Promise<Step | ReviewResult> {
    const retyped = whole.retyped.filter(({ type }) => !this.dropped.has(type));
    if (retyped.length === 0) return 'mixes';
    const before = JSON.stringify(this.kept(whole));
    const action = await this.terminal.show(retypedScreen(retyped, this.plain));
    // The mixes depend on which declarations are retyped, so the choices made for them no longer hold.
    if (JSON.stringify(this.kept(whole)) !== before) this.choices.clear();
    return action === 'quit' ? QUIT : action === 'back' ? 'types' : 'mixes';
  }

  private async mixes(whole: Plan): Promise<Step | ReviewResult> {
    const { mixes } = await this.plan(this.kept(whole));
    if (mixes.length === 0) return 'diff';
    const action = await this.terminal.show(mixesScreen(mixes, this.choices));
    return action === 'quit' ? QUIT : action === 'back' ? 'types' : 'diff';
  }

  private async diff(whole: Plan): Promise<Step | ReviewResult> {
    const { terminal } = this;
    const final = await this.plan({
      ...this.kept(whole),
      ...(this.choices.size > 0 && { choices: Object.fromEntries(this.choices) }),
      ...(this.options.verify && { verify: true }),
      ...(this.options.test !== undefined && { test: this.options.test }),
    });
    if (final.files.length === 0) return { end: 'report', plan: final };
    const viewer = new Viewer(inspect(final));
    if (final.verification) viewer.notice = 'Verification passed: w shows the counts';

    for (;;) {
      const action = await terminal.show(viewer);
      switch (action) {
        case 'quit':
          return QUIT;
        case 'types':
          if (whole.types.length > 0) return action;
          viewer.notice = 'No type is caught up.';
          break;
        case 'mixes':
          if (final.mixes.length > 0) return action;
          viewer.notice = 'There are no mixes.';
          break;
        case 'apply':
          if (await terminal.confirm(recap(final), questionFor(final))) return { end: 'apply', plan: final };
          break;
        case 'jump':
          viewer.go(await terminal.show(jumpScreen(viewer.files, viewer.index)));
          break;
        case 'pager':
          terminal.leave();
          viewer.notice = page(viewer.files);
          break;
        case 'save':
          viewer.notice = await this.save(final);
          break;
        case 'warnings':
        case 'help':
          await terminal.show(action === 'help' ? helpScreen() : warningsScreen(final));
      }
    }
  }

  private async save(final: Plan): Promise<string> {
    const path = await this.terminal.input(recap(final), 'Save the patch as', 'strongify.patch');
    const { saved, notice } = save(final, path);
    if (saved) this.savedPatches.push(path);
    return notice;
  }
}

const questionFor = ({ files }: Plan) => `Apply the changes to ${count(files.length, 'file')}?`;

function recap({ types, mixes, compilation, verification }: Plan): string[] {
  const names = types.filter(({ status }) => status !== 'refused').map(({ name }) => visible(name));
  const fates = { mark: 'marked', accept: 'accepted', convert: 'converted', leave: 'left for the compiler to reject' };
  const tallies = Object.entries(fates).flatMap(([kind, fate]) => {
    const total = mixes.filter(({ choice }) => choice.kind === kind).length;
    return total ? [`${total} ${fate}`] : [];
  });
  const lines = [
    `Types: ${names.join(', ')}`,
    `Mixes: ${tallies.join(', ') || 'none'}`,
    ...(compilation ? compilationLines(compilation) : []),
    ...(verification ? verificationLines(verification, false) : []),
  ];
  return [...lines.map((line) => clip(line, currentView().width)), ''];
}

/** For a terminal that cannot move its cursor: the whole diff, then one question. */
async function plainReview(options: PlanOptions): Promise<ReviewResult> {
  const planned = await plan(options);
  if (planned.files.length === 0) return { end: 'report', plan: planned };
  process.stdout.write(
    `${asText([...diffLines(inspect(planned), PLAIN), '', ...recap(planned)])}${questionFor(planned)} (y/N) `,
  );
  const lines = createInterface({ input: process.stdin, terminal: false });
  const { value: answer = '' } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  return /^y(es)?$/i.test(answer.trim()) ? { end: 'apply', plan: planned } : QUIT;
}

export async function review(
  options: PlanOptions,
): Promise<{ outcome: ReviewResult; savedPatches: readonly string[] }> {
  if (process.env.TERM === 'dumb') return { outcome: await plainReview(options), savedPatches: [] };
  const session = new Review(options);
  const { savedPatches } = session;
  try {
    return { outcome: await session.run(), savedPatches };
  } catch (error) {
    if (error instanceof Interrupted) return { outcome: { end: 'interrupt' }, savedPatches };
    throw error;
  } finally {
    session.terminal.leave();
  }
}

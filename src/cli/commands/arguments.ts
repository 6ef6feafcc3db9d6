/** The options, and `--help`. */
import { existsSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { failure } from '../../run/api/diagnostics.js';
import { conflictIn, OPTIONS_ONLY, problemWith, RULES, type Settings } from './settings.js';

export interface Invocation {
  readonly command: 'migrate' | 'list';
  /** Only those that were given. */
  readonly settings: Settings;
}

const EXAMPLES = `
Examples:
  strongify list                            find the typedefs worth migrating
  strongify                                 pick some, and review the changes
  strongify --type fixed_t --dry-run > fixed.patch
  strongify src --type 'temperature_*' --write --verify -- -Iinclude -DNDEBUG
  strongify -p build --type meters --convert feet:meters=to_meters --write
  strongify --check --format github         in CI, with types in strongify.json

strongify.json, in the current folder, holds the same settings; options win.
Exit status: 0 done; 1 refused, or --check or --verify failed; 2 wrong usage
or environment.`;

const NOT_FOR_LIST = [
  'write',
  'check',
  'compile',
  'verify',
  'test',
  'strict',
  'spread',
  'introduce',
  'role',
  'only',
  'series',
  'resolve',
] as const;

const collect = (value: string, earlier: string[] = []) => [...earlier, value];
const wholeNumber = (value: string) => (/^\d+$/.test(value) ? Number(value) : value);
const optionFor = (key: string) =>
  key === 'paths'
    ? 'a path'
    : `--${key === 'types' ? 'type' : key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function program(): Command {
  const command = new Command('strongify')
    .usage('[list] [paths...] [options] [-- compiler flags]')
    .description(
      'Turn a weak C typedef into a distinct type, and rewrite every use of it. In a terminal, strongify shows ' +
        'the changes and asks before it applies them. `strongify list` tabulates the weak typedefs. Paths default to ".".',
    )
    .argument('[paths...]')
    .optionsGroup('What to migrate:')
    .option('-t, --type <name>', 'a typedef, or a glob of them; may be repeated', collect)
    .option('--introduce <NAME=PATH:LINE:DECL>', 'make a type from a plain declaration; may be repeated', collect)
    .option('--spread', 'give the types to the plain declarations that carry them')
    .option('--only <path>', 'write just this part, and keep the types scalars meanwhile; may be repeated', collect)
    .option('--keep-going', 'migrate the types that can be, report the rest')
    .option('--strict', 'refuse if anything that can touch a type is left')
    .optionsGroup('What to do:')
    .option('--dry-run', 'print a unified diff and write nothing (the default without a terminal)')
    .option('--write', 'apply without asking')
    .option('--check', 'a dry run that exits 1 if anything would change or a marked mix remains')
    .option('--series <folder>', 'write patches for git am into this folder, and change no source')
    .option('--resolve', 'settle the conflicts of a stopped merge, rebase or cherry-pick that the migration caused')
    .option('--compile', 'first have the compiler check each unit that a change reaches (the default)')
    .option('--no-compile', 'skip that check')
    .option('--verify', 'first compile before and after in a scratch copy, and compare the machine code')
    .option('--test <command>', 'first run this build and test command in scratch copies, before and after')
    .option('--format <format>', 'diff (default), json, sarif or github')
    .option('--verbose', 'print every diagnostic and every place in full')
    .optionsGroup('The project:')
    .option('-p, --compile-commands <path>', 'compile_commands.json, or its folder (default: found in . or build)')
    .option('--also <flags>', 'a further build that must come out right; may be repeated', collect)
    .option('--cc <compiler>', 'the C compiler, cross compilers included')
    .option('--exclude <glob>', 'files that are not ours; may be repeated', collect)
    .option('-j, --jobs <count>', 'compilers to run at once (default: one for each processor)', wholeNumber)
    .optionsGroup('Mixes of two types:')
    .option('--on-mix <action>', 'mark (default) with a comment, or fail')
    .option('--convert <FROM:TO=function>', 'convert through a function; may be repeated', collect)
    .option('--compatible <A:B>', 'two types that are free to meet; may be repeated', collect)
    .optionsGroup('The code it writes:')
    .option('--role <T=ROLE>', 'the operations of T: handle, flags, quantity or point:D; may be repeated', collect)
    .option('--emit <form>', 'block (default) in place of the typedef, header for a file of its own, or macro')
    .option('--naming <order>', 'operation-first (default) for add_T, type-first for T_add, or stem for usec_add')
    .option('--unwrap <form>', 'call (default) for value_T(t), or member for t.value')
    .option('--reformat', 'run clang-format on the changed lines')
    .option('--switchable', 'let -DSTRONGIFY_SCALAR restore the base type')
    .option('--default <form>', 'scalar keeps the base type unless -DSTRONGIFY_STRUCT is given; struct flips that')
    .optionsGroup('Other:');
  for (const name of ['spread', 'keep-going', 'strict', 'verify', 'verbose', 'reformat', 'switchable', 'resolve'])
    command.option(`--no-${name}`, 'override strongify.json');
  return command
    .version(manifest.version, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .addHelpText('after', EXAMPLES)
    .configureOutput({ outputError: () => {} })
    .exitOverride();
}

/** For a first word that looks like a command. */
function hintFor(word: string, { options }: Command): string {
  if (options.some(({ long }) => long === `--${word}`))
    return `and no such command; did you mean the option --${word}?`;
  return 'and the only command is `strongify list`; to migrate, give no command';
}

/** Undefined if the arguments asked for the help or the version, which is then printed. */
export function parseArguments(args: readonly string[]): Invocation | undefined {
  const dashes = args.indexOf('--');
  const parser = program();
  try {
    parser.parse(dashes < 0 ? args : args.slice(0, dashes), { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return undefined;
    const message = error.message.replace(/^error: /, '').replace(/\n\(Did (.*)\)$/, '; did $1');
    const isCompilerFlag = /^unknown option '-(?:[DIUOWfm]|std|include|isystem)/.test(message);
    throw failure('bad-usage', isCompilerFlag ? `${message}; compiler flags go last, after "--"` : message);
  }

  const [word = ''] = parser.args;
  if (word !== 'list' && /^[a-z][a-z-]*$/.test(word) && !existsSync(word)) {
    if (word !== 'help') throw failure('no-such-path', `there is no file or folder ${word}, ${hintFor(word, parser)}`);
    parser.outputHelp();
    return undefined;
  }

  const command = parser.args[0] === 'list' ? 'list' : 'migrate';
  const paths = parser.args.slice(command === 'list' ? 1 : 0);
  const { type, ...options } = parser.opts<Settings & { type?: string[] }>();
  const settings: Settings = {
    ...options,
    ...(type && { types: type }),
    ...(paths.length > 0 && { paths }),
    ...(dashes >= 0 && { flags: args.slice(dashes + 1) }),
  };

  for (const [key, value] of Object.entries(settings)) {
    const problem = problemWith(value, RULES.get(key) ?? OPTIONS_ONLY.get(key)!);
    if (problem) throw failure('bad-usage', `${optionFor(key)} ${problem}`);
  }
  const clash = conflictIn(settings);
  if (clash) throw failure('bad-usage', clash.map(optionFor).join(' cannot be used with '));
  const misplaced = command === 'list' && NOT_FOR_LIST.find((key) => settings[key]);
  if (misplaced) throw failure('bad-usage', `${optionFor(misplaced)} cannot be used with \`strongify list\``);
  return { command, settings };
}

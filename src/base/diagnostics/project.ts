import type { Entry } from './entry.js';

export const project = {
  'no-such-path': {
    severity: 'error',
    meaning: 'A path on the command line is neither a file nor a folder.',
    advice: 'Check the spelling. Compiler flags go after `--`.',
  },
  'no-c-files': {
    severity: 'error',
    meaning: 'The paths hold no C source or header that is neither ignored nor excluded.',
    advice:
      'Run strongify in the project, or name its folder. Check .gitignore and --exclude. C files end in .c or .h.',
  },
  'project-root': {
    severity: 'note',
    meaning:
      'The paths lie outside the working directory, so file names are given from the folder that holds them all.',
    advice: 'Apply a patch from that folder.',
  },
  'files-taken-in': {
    severity: 'note',
    meaning: 'Other files share a header with one that was named. They would break, so they are migrated too.',
    advice: 'Leave a file out with --exclude.',
  },
  'files-left-out': {
    severity: 'warning',
    meaning:
      'Files that git ignores, or outside the paths, include our headers. They are not migrated, so they may break.',
    advice: 'Add them to the paths, mend whatever generates them, or silence this with --exclude.',
  },
  'sparse-checkout': {
    severity: 'warning',
    meaning: 'Git tracks C files that are not on the disk, so they are not migrated, and may break.',
    advice: 'Run `git sparse-checkout disable` for the migration, or silence this with --exclude.',
  },
  'git-unavailable': {
    severity: 'warning',
    meaning:
      'Git is missing or refuses the repository, so the `.gitignore` files decide alone, and a file that is tracked in spite of them is left out.',
    advice:
      'Run `git status` to see why. In a container, the usual cause is an owner that `safe.directory` does not allow.',
  },
  'link-leaves-project': {
    severity: 'note',
    meaning:
      'A source file is a symbolic link to a place outside the project. It can be included, but is never edited.',
    advice: 'To migrate it too, run strongify from a folder that holds both places.',
  },
  'not-configured': {
    severity: 'warning',
    meaning:
      'Sources include headers that the build makes, and that do not exist yet. A template stands in for its header, ' +
      'with every option off. This is an error if code that uses the type cannot be read without one.',
    advice: "Run the project's configure step, and its build if that makes headers too. Then run strongify again.",
  },
  'stale-header': {
    severity: 'error',
    meaning: 'A type is migrated in a template and not in the header that was made from it, or the other way round.',
    advice: "Delete the header, or run the project's configure step again.",
  },
  'bad-database': {
    severity: 'error',
    meaning:
      'The compilation database cannot be used. If it was found unasked, this is a warning and flags are inferred.',
    advice: 'Generate compile_commands.json again, or name another with -p.',
  },
  'bad-response-file': {
    severity: 'warning',
    meaning: 'The flags name a response file (`@file`) that cannot be read, so the flags in it are missing.',
    advice: 'Run the build once to create it, or give its flags after `--`.',
  },
  'flags-dropped': {
    severity: 'note',
    meaning:
      'Only flags known to be harmless reach the compiler. Others might load code or write files, and are left out.',
    advice: 'If one changes macros or type sizes, make it part of the compiler: --cc "gcc -specs=nano.specs".',
  },
  'compiler-unusable': {
    severity: 'error',
    meaning: 'The compiler named with --cc cannot be run, or does not print its predefined macros as GCC and Clang do.',
    advice: 'Check the name, or give its full path.',
  },
  'compiler-replaced': {
    severity: 'warning',
    meaning:
      "The build's compiler or target flags could not be used, or the project's files name a program that they may not run, so type sizes and macros may be wrong.",
    advice: 'Name the right compiler with --cc.',
  },
  'struct-layout': {
    severity: 'error',
    meaning:
      'The compiler says that a struct around this base has another size or alignment than the base, as under `-fpack-struct` or `-mstructure-size-boundary`.',
    advice: 'Build without that flag, and pack or align only the structs that need it.',
  },
  'no-compiler': {
    severity: 'note',
    meaning: 'No C compiler was found, so predefined macros, type sizes and the basic standard headers are assumed.',
    advice: 'Install GCC or Clang, or name a compiler with --cc.',
  },
  'file-too-large': {
    severity: 'error',
    meaning: 'A source file is larger than 64 MiB, so it is not read and its uses of the type are unknown.',
    advice: 'Split it, or leave it out with --exclude if it does not use the type.',
  },
  'binary-file': {
    severity: 'warning',
    meaning:
      'A file named like C source holds binary data, or text in an encoding that is not supported. It is left alone.',
    advice: 'If it is source code, save it as UTF-8. Otherwise silence this with --exclude.',
  },
  'unreadable-file': {
    severity: 'warning',
    meaning: 'A source file or a folder cannot be read, so its uses of the type are unknown.',
    advice: 'Check its permissions, or leave it out with --exclude.',
  },
} satisfies Record<string, Entry>;

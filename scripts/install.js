// Installs the packages if any is missing, so that `npm test`, `npm run demo` and `npm install --global` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('..', import.meta.url);
const { dependencies, devDependencies } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
const isInstalled = (name) => existsSync(new URL(`node_modules/${name}/package.json`, root));

// For a global install from git, npm links to a temporary clone, and then deletes that.
const { _PACOTE_NO_PREPARE_: fromGit, npm_config_global: isGlobal, npm_config_install_links: copies } = process.env;
if (fromGit && isGlobal && !copies) {
  console.error('To install strongify globally from a git URL, add --install-links.');
  process.exit(1);
}

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  const npm = process.env.npm_execpath ? [process.execPath, process.env.npm_execpath] : ['npm'];
  // A global install hands its settings down to this script, and they would send the packages elsewhere.
  const here = ['--global=false', '--location=project', `--prefix=${fileURLToPath(root)}`];
  const [program, ...args] = [...npm, 'ci', ...here, '--include=dev', '--no-audit', '--no-fund'];
  process.exitCode = spawnSync(program, args, { cwd: root, stdio: 'inherit' }).status ?? 1;
}

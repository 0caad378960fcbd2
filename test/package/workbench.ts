import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { projectFiles, ROOT } from './checkout.ts';

/** Variables by which the workspace's packages, or the checkout's repository, would show through. */
const LEAKING =
  /^(NODE_PATH|INIT_CWD|GIT_(DIR|INDEX_FILE|WORK_TREE)|npm_(package|lifecycle)_.*|npm_config_local_prefix)$/;

/** A folder outside the checkout, in which rowpipe is packed and installed as a user would. */
export class Workbench {
  readonly folder = mkdtempSync(join(tmpdir(), 'rowpipe-package-'));
  readonly #repository = join(this.folder, 'repository');
  readonly #prebuilds = join(this.folder, 'prebuilds');
  readonly #stop = new AbortController();

  /** Gives standard output; a failure has all the output in its message. */
  run(cwd: string, program: string, ...args: string[]) {
    const env = {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !LEAKING.test(name))),
      npm_config_better_sqlite3_local_prebuilds: this.#prebuilds,
      npm_config_audit: 'false',
      npm_config_fund: 'false',
      npm_config_prefer_offline: 'true',
      NEXT_TELEMETRY_DISABLED: '1',
    };
    return new Promise<string>((resolve, reject) => {
      execFile(program, args, { cwd, env, signal: this.#stop.signal }, (error, stdout) =>
        error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
      );
    });
  }

  /** Commits a copy of the work tree, and gives its git URL. */
  async commit() {
    for (const path of projectFiles()) cpSync(join(ROOT, path), join(this.#repository, path));
    const git = (...args: string[]) => this.run(this.#repository, 'git', ...args);
    const settings = ['user.name=test', 'user.email=test@example.com', 'commit.gpgsign=false'];
    await git('init');
    await git('add', '--all');
    await git(...settings.flatMap((setting) => ['-c', setting]), 'commit', '--quiet', '--no-verify', '-m', 'Copy');
    return `git+${pathToFileURL(this.#repository)}`;
  }

  /** Builds and packs that copy, and gives the tarball's path. */
  async pack() {
    symlinkSync(join(ROOT, 'node_modules'), join(this.#repository, 'node_modules'), 'junction');
    const output = await this.run(this.#repository, 'npm', 'pack', '--pack-destination', this.folder);
    return join(this.folder, output.trim().split('\n').at(-1) as string);
  }

  /** Offers the workspace's SQLite binary to prebuild-install, which spares each install a long compile. */
  async offerSqliteBinary() {
    const driver = join(ROOT, 'node_modules/better-sqlite3');
    const { version } = JSON.parse(readFileSync(join(driver, 'package.json'), 'utf8'));
    const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}`;
    mkdirSync(this.#prebuilds);
    await this.run(driver, 'tar', '-czf', join(this.#prebuilds, `${name}.tar.gz`), 'build/Release/better_sqlite3.node');
  }

  /** Makes an empty project, and gives its folder. */
  emptyProject(name: string) {
    const project = join(this.folder, name);
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), JSON.stringify({ name: `${name}-user`, private: true }));
    return project;
  }

  /** Makes an empty project, installs packages in it with npm, and gives its folder. */
  async install(name: string, ...packages: string[]) {
    const project = this.emptyProject(name);
    await this.run(project, 'npm', 'install', ...packages);
    return project;
  }

  remove() {
    this.#stop.abort();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { projectPath, scratchFolder } from '../../support/files.js';
import { freePort } from '../../support/ports.js';
import { runProcess, whenPortOpens } from '../../support/processes.js';
import { startServer, whenSocketExists } from './servers.js';

const WORDPRESS = '/usr/share/wordpress';

/** Without accounts or system tables, which take longer to install than all the rest. */
async function startDatabase(site) {
  const socket = join(site.path, 'mariadb.sock');
  const data = join(site.path, 'data');
  mkdirSync(join(data, 'wordpress'), { recursive: true });
  const args = ['--no-defaults', '--skip-networking', '--skip-grant-tables', `--user=${userInfo().username}`];
  const storage = [`--datadir=${data}`, '--skip-innodb', '--default-storage-engine=MyISAM'];
  await startServer(() => whenSocketExists(socket), '/usr/sbin/mariadbd', [
    ...args,
    ...storage,
    `--socket=${socket}`,
  ]);
}

/** A new site in Berlin's time zone. `php` runs code inside it, and gives what that returns. */
export async function startWordPress() {
  const site = scratchFolder();
  const port = await freePort();
  const login = { user: 'editor', password: 'a <pass> & wörd' };
  const env = { SITE_URL: `http://127.0.0.1:${port}` };

  // Debian's own wp-config.php reads /etc, so the site gets a root of its own.
  for (const name of ['wp-admin', 'wp-includes', 'wp-settings.php'])
    symlinkSync(join(WORDPRESS, name), join(site.path, name));
  for (const name of ['wp-load.php', 'xmlrpc.php']) site.write(name, readFileSync(join(WORDPRESS, name)));
  site.write('wp-config.php', readFileSync(projectPath('test/interop/servers/wp-config.php')));

  async function php(code, before = '') {
    const script = `${before} require 'wp-load.php'; echo json_encode((function () { global $wpdb; ${code} })());`;
    const { status, stdout, stderr } = await runProcess('php', ['-r', script], { env, cwd: site.path });
    expect(status, stdout + stderr).toBe(0);
    return JSON.parse(stdout);
  }

  await startDatabase(site);
  await php(
    `require ABSPATH . 'wp-admin/includes/upgrade.php';
    wp_install('Test', '${login.user}', 'editor@example.invalid', false, '', '${login.password}');
    update_option('timezone_string', 'Europe/Berlin');
    update_option('ping_sites', '');`,
    `define('WP_INSTALLING', true);`,
  );
  const args = ['-d', 'opcache.enable_cli=1', '-S', `127.0.0.1:${port}`, '-t', site.path];
  await startServer(() => whenPortOpens(port), 'php', args, { env });
  return { upstream: { url: `${env.SITE_URL}/xmlrpc.php`, ...login, profile: 'wordpress' }, php };
}

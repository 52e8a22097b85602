import { join } from 'node:path';
import { expect, test } from 'vitest';
import { walkTheStory } from '../browser/page/story.js';
import { projectPath, scratchFolder } from '../support/files.js';
import { runProcess } from '../support/processes.js';

test('the page of the packed package runs a site', async () => {
  const folder = scratchFolder();
  folder.write('package.json', '{}');
  const npm = async (...args) => {
    const { status, stdout, stderr } = await runProcess('npm', args, { cwd: folder.path });
    expect(status, stderr).toBe(0);
    return stdout.trim();
  };
  await npm('install', '--prefer-offline', `./${await npm('pack', '--silent', projectPath())}`);
  await walkTheStory(join(folder.path, 'node_modules/nmm-gateway/dist/cli/main.js'));
});

import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { BASE, download } from '../api/client.js';
import { useTask } from '../api/use-task.js';
import { usePage } from '../context.js';
import { Buttons, Dialog } from './dialog.js';
import { Failure } from './parts.js';

const ADDRESS = `${BASE}.m3u`;
const IS_LOCAL = /^(?:localhost|127\.[\d.]+|\[::1\])$/.test(location.hostname);

export function PlaylistDialog(): VNode {
  const { form } = usePage();
  const field = useRef<HTMLInputElement>(null);
  const [report, setReport] = useState('');
  const saving = useTask<void>();
  const closed = form.upstreams.filter(({ isPlaylistOpen }) => !isPlaylistOpen).map(({ name }) => name);

  async function copy(): Promise<void> {
    field.current!.select();
    // A page on plain http has no `clipboard`.
    const isCopied =
      document.execCommand('copy') ||
      (await navigator.clipboard?.writeText(ADDRESS).then(
        () => true,
        () => false,
      ));
    setReport(isCopied ? 'Copied.' : 'The address is selected. Copy it from there.');
  }

  return (
    <Dialog title="Playlist">
      <p>
        Give this address to a television, a set-top box or a player such as VLC. It always has the latest
        line-up.
      </p>
      <div class="buttons">
        <input ref={field} type="text" aria-label="Playlist address" readOnly value={ADDRESS} />
        <button class="primary" onClick={() => void copy()}>
          Copy
        </button>
      </div>
      <p class="muted" role="status">
        {report}
      </p>
      {IS_LOCAL && (
        <p class="notice warn">
          This address works only on this computer. Other devices need the gateway's address in your network.
        </p>
      )}
      {closed.length > 0 && (
        <p class="notice warn">
          A player has no key, so it will not get the channels of {closed.join(', ')}. Download the file, or
          ask whoever set up the gateway to turn on <code>playlist.public</code>.
        </p>
      )}
      <Failure error={saving.error} />
      <Buttons close="Close">
        <button onClick={() => saving.run(() => download('.m3u'))}>Download</button>
      </Buttons>
    </Dialog>
  );
}

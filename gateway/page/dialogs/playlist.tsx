import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { LEDGER_URL, download } from '../api/client.js';
import { useTask } from '../api/use-task.js';
import { usePage } from '../context.js';
import { DialogFooter, Dialog } from './dialog.js';
import { ErrorNotice } from './parts.js';

const ADDRESS = `${LEDGER_URL}.m3u`;
const IS_LOCAL = /^(?:localhost|127\.[\d.]+|\[::1\])$/.test(location.hostname);

/** The dialog that offers the playlist's URL to copy, and the playlist itself to download. */
export function PlaylistDialog(): VNode {
  const { form } = usePage();
  const field = useRef<HTMLInputElement>(null);
  const [report, setReport] = useState('');
  const saving = useTask<void>();
  const privateUpstreams = form.upstreams
    .filter(({ isPlaylistOpen }) => !isPlaylistOpen)
    .map(({ name }) => name);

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
      {privateUpstreams.length > 0 && (
        <p class="notice warn">
          A player has no key, so it will not get the channels of {privateUpstreams.join(', ')}. Download the
          file, or ask whoever set up the gateway to turn on <code>playlist.public</code>.
        </p>
      )}
      <ErrorNotice error={saving.error} />
      <DialogFooter close="Close">
        <button onClick={() => saving.run(() => download('.m3u'))}>Download</button>
      </DialogFooter>
    </Dialog>
  );
}

import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { usePage } from '../context.js';
import { ImportDialog } from '../dialogs/import.js';

/** Lets the user drop a file anywhere in the window to import it, and shows a hint while a file is dragged over. */
export function DropZone(): VNode | null {
  const { open } = usePage();
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const controller = new AbortController();
    function listen(type: 'dragover' | 'dragleave' | 'drop'): void {
      const handle = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        setOver(type === 'dragover');
        const file = type === 'drop' && event.dataTransfer.files[0];
        if (file) open(<ImportDialog key={event.timeStamp} dropped={file} />);
      };
      addEventListener(type, handle, { signal: controller.signal });
    }
    (['dragover', 'dragleave', 'drop'] as const).forEach(listen);
    return () => controller.abort();
  }, []);
  return isOver ? <p class="drop-zone">Drop the file to see what it would change</p> : null;
}

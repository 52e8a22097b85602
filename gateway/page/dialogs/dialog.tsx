import type { RenderableProps, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { usePage } from '../context.js';

/** A modal dialog. The native element traps the focus, closes on Escape, and then restores the focus. */
export function Dialog({ title, children }: RenderableProps<{ title: string }>): VNode {
  const { open } = usePage();
  const ref = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => ref.current!.showModal(), []);

  function handleClose(): void {
    open();
    // The button that opened the dialog may have been removed with its row. The table then gets the focus.
    if (!document.activeElement?.closest('main') || ref.current?.contains(document.activeElement))
      document.querySelector<HTMLElement>('table')?.focus({ preventScroll: true });
  }

  return (
    <dialog ref={ref} aria-labelledby="dialog-title" onClose={handleClose} onClickCapture={ignoreSecondClick}>
      <h2 id="dialog-title">{title}</h2>
      {children}
    </dialog>
  );
}

/** The second click of a double click would hit the next step's button, and apply a plan that nobody has read. */
function ignoreSecondClick(event: MouseEvent): void {
  if (event.detail < 2 || !(event.target instanceof HTMLButtonElement)) return;
  event.preventDefault();
  event.stopPropagation();
}

/** The footer of a dialog: the button that closes it, followed by any others. `close` is that button's caption. */
export function DialogFooter({ close = 'Cancel', children }: RenderableProps<{ close?: string }>): VNode {
  return (
    <div class="buttons foot">
      <button type="button" onClick={(event) => event.currentTarget.closest('dialog')!.close()}>
        {close}
      </button>
      {children}
    </div>
  );
}

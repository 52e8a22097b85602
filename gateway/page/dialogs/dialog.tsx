import type { RenderableProps, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { usePage } from '../context.js';

/** The browser's own dialog, which keeps the focus inside, closes on Escape and then gives the focus back. */
export function Dialog({ title, children }: RenderableProps<{ title: string }>): VNode {
  const { open } = usePage();
  const ref = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => ref.current!.showModal(), []);

  function leave(): void {
    open();
    // The button that opened it may have gone with its row.
    if (!document.activeElement?.closest('main') || ref.current?.contains(document.activeElement))
      document.querySelector<HTMLElement>('table')?.focus({ preventScroll: true });
  }

  return (
    <dialog ref={ref} aria-labelledby="dialog-title" onClose={leave} onClickCapture={ignoreSecondClick}>
      <h2 id="dialog-title">{title}</h2>
      {children}
    </dialog>
  );
}

/** The second click of two would land on the next step's button, and apply a plan that nobody has read. */
function ignoreSecondClick(event: MouseEvent): void {
  if (event.detail < 2 || !(event.target instanceof HTMLButtonElement)) return;
  event.preventDefault();
  event.stopPropagation();
}

/** The foot of a dialog: the button that closes it, and then any others. */
export function Buttons({ close = 'Cancel', children }: RenderableProps<{ close?: string }>): VNode {
  return (
    <div class="buttons foot">
      <button type="button" onClick={(event) => event.currentTarget.closest('dialog')!.close()}>
        {close}
      </button>
      {children}
    </div>
  );
}

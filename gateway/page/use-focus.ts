import type { RefObject } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

/** Gives an element the focus when it appears, and again when `cause` changes. Its dialog shows its top. */
export function useFocus<Target extends HTMLElement>(cause?: unknown): RefObject<Target | null> {
  const ref = useRef<Target>(null);
  useEffect(() => {
    ref.current?.focus({ preventScroll: true });
    ref.current?.closest('dialog')?.scrollTo(0, 0);
  }, [cause]);
  return ref;
}

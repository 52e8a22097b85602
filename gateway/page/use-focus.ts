import type { RefObject } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

/**
 * Returns a ref that focuses its element when it appears, and again whenever `cause` changes. Any dialog around the
 * element is scrolled to the top.
 */
export function useFocus<Target extends HTMLElement>(cause?: unknown): RefObject<Target | null> {
  const ref = useRef<Target>(null);
  useEffect(() => {
    ref.current?.focus({ preventScroll: true });
    ref.current?.closest('dialog')?.scrollTo(0, 0);
  }, [cause]);
  return ref;
}

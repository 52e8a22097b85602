import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { submitting } from '../dialogs/parts.js';
import { useFocus } from '../use-focus.js';

interface Props {
  refusal: string | undefined;
  onKey: (key: string) => void;
}

export function KeyPrompt({ refusal, onKey }: Props): VNode {
  const [key, setKey] = useState('');
  return (
    <form class="card welcome narrow" onSubmit={submitting(() => onKey(key.trim()))}>
      <h2>Sign in</h2>
      <p class="muted">
        Whoever set up this gateway can give you a key. The page forgets it when you leave or reload.
      </p>
      <label class="control">
        API key
        <input
          ref={useFocus<HTMLInputElement>()}
          type="password"
          autocomplete="off"
          required
          pattern="[ -~]+"
          title="A key has only plain letters, digits and signs."
          onInput={(event) => setKey(event.currentTarget.value)}
        />
      </label>
      {refusal && (
        <p class="notice bad" role="alert">
          {refusal}
        </p>
      )}
      <button class="primary">Sign in</button>
    </form>
  );
}

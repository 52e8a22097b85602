import { render } from 'preact';
import { App } from './screen/app.js';
import './styles/base.css';
import './styles/screen.css';
import './styles/table.css';
import './styles/dialogs.css';

render(<App />, document.body);

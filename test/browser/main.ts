import './acting';
import './diagram-labels';
import './looking';
import './safety';

import './acting';
import './diagram-labels';
import './looking';
import './legibility';
import './safety';
import './sending';

;;; Objects that follow one another and look alike, but whose words mean different things.
(defstruct prey)
(defstruct gauge (bits 0 :type sb-ext:word) tagged)
(defvar *prey* (make-prey))
(defvar *vectors* (loop repeat 20 collect (vector *prey*) collect (sb-ext:make-weak-vector 1 :initial-element *prey*)))
;; A static symbol never moves, so these raw words still look like references once the core is saved.
(defvar *gauges*
  (loop repeat 20 collect (make-gauge :bits (sb-kernel:get-lisp-obj-address (aref sb-vm:+static-symbols+ 1)) :tagged *prey*)))

;;; layout types examples/types/shapes.lisp
(deftype coordinate () 'double-float)

(defstruct point
  (x 0d0 :type coordinate)
  (y 0d0 :type coordinate))

(defstruct (circle (:include point))
  (radius nil :type (or null double-float)))

(defclass label ()
  ((text :initarg :text)
   (anchor :initarg :anchor :type point)
   (count :allocation :class :initform 0)))

;;; layout types examples/types/shapes.scm --scheme chicken,vicare
(define-record-type point (make-point x y) point?
  (x point-x)
  (y point-y set-point-y!))

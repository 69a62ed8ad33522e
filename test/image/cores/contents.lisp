;;; Loaded before a core is saved: an object of every kind, and data for --why, --symbol and --duplicates.
(defpackage :shop (:use :cl) (:nicknames :store) (:export #:*stock*))
(defstruct point x y)
(defstruct (shop::point (:constructor shop::make-point) (:conc-name shop::point-) (:copier nil) (:predicate nil)) x y z w)
(defstruct reading (value 0d0 :type double-float) (error 0d0 :type double-float) label)
(defstruct typed
  (count 7 :type fixnum) (letter #\a :type character) (signed -9 :type (signed-byte #+x86-64 64 #-x86-64 32))
  (single 1.5 :type single-float) (double -2.5d0 :type double-float) (pair #c(1.0 2.0) :type (complex single-float))
  (wide #c(3d0 4d0) :type (complex double-float)))
(defvar *typed* (make-typed))
(defclass widget () ((size :initarg :size)))
(defgeneric area (shape))

(defvar *points* (loop for i below 1000 collect (make-point :x i :y (- i))))
(defvar *sample* (list 1 "two" (vector 3.5d0 :four #\5) (make-point :x 6 :y 7) 'shop:*stock* (expt 2 100)))
(defvar shop:*stock* (list (shop::make-point :x 1)))
(defvar *stock* 42)
(defvar |lower case| 7)
(defvar *big* (make-array 1000000 :initial-element 0))
(defvar *copies* (loop repeat 500 collect (make-string 1001 :initial-element #\q)))
(defvar *needle* (vector 0 (list 1 (make-reading :value 1d0 :label (make-array 54321 :initial-element 1)))))
(defvar *closure* (funcall (compile nil '(lambda (held) (lambda () (setf held (identity held)))))
                           (make-array 43210 :initial-element 2)))
(defvar *weak* (#+sbcl sb-ext:make-weak-pointer #+cmu ext:make-weak-pointer *needle*))
(defvar *table* (let ((table (make-hash-table :test 'eq))) (dolist (point *points* table) (setf (gethash point table) t))))
(defvar *hashed* (mapcar #'sxhash *points*))

(defvar *menagerie*
  (append
   (list 1/3 (/ (expt 3 90) 7) 1.5 1d300 #c(1 2) #c(1.0 2.0) #c(1d0 2d0) (#+sbcl sb-sys:int-sap #+cmu sys:int-sap 4096) (make-symbol "LONELY")
         (make-instance 'widget :size 1) (make-condition 'simple-error) #'area
         (make-array '(2 3)) (make-array '()) (make-array '(2 2 2) :adjustable t) (make-array 5 :fill-pointer 2)
         #-cmu (make-array 5 :element-type 'bit :adjustable t) ; CMUCL's PURIFY dies on one.
         (make-array 5 :element-type 'base-char :fill-pointer 0)
         (make-array 5 :element-type 'character :fill-pointer 0))
   #+cmu (list 1w0 #c(1w0 2w0) (ext:make-scavenger-hook :value *sample* :function #'list))
   #+(and sbcl x86-64) (list (sb-kernel:%make-simd-pack-ub64 1 2))
   (loop for type in `(t bit base-char character fixnum single-float double-float (complex single-float)
                       (complex double-float) (integer 0 ,most-positive-fixnum)
                       ,@(loop for bits in '(2 4 7 8 15 16 31 32 63 64) collect `(unsigned-byte ,bits))
                       ,@(loop for bits in '(8 16 30 32 64) collect `(signed-byte ,bits))
                       #+sbcl nil #+cmu kernel:double-double-float #+cmu (complex kernel:double-double-float))
         append (loop for length in '(0 1 2 3 15 16 17 127 128 129) collect (make-array length :element-type type)))))

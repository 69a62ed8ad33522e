;;; Prints random data readably, each with the bytes of all that it reaches.
(defstruct cell left (weight 0d0 :type double-float) (count 0 :type (unsigned-byte 64)))
(setf *random-state* (sb-ext:seed-random-state 11))

(defun pick (&rest choices) (nth (random (length choices)) choices))
(defun some-character () (code-char (pick (random 128) (+ 160 (random 900)) (+ #x4e00 (random 99)) (+ #x1f600 (random 60)))))

(defun element-of (type)
  (cond ((eq type 'base-char) (code-char (random 128)))
        ((eq type 'character) (some-character))
        ((subtypep type 'integer) (if (typep -1 type) (- (random 2)) (random 2)))
        (t (coerce (random 9) type))))

(defun some-array ()
  (let* ((type (pick 'bit 'base-char 'character 'fixnum 'single-float 'double-float '(complex single-float)
                     '(complex double-float) `(unsigned-byte ,(1+ (random 64))) `(signed-byte ,(+ 2 (random 63)))))
         (array (make-array (pick (random 40) (random 40) (list (1+ (random 4)) (1+ (random 4))) '()) :element-type type)))
    (dotimes (i (array-total-size array) array) (setf (row-major-aref array i) (element-of type)))))

(defun some-datum (depth)
  (flet ((items () (loop repeat (random 5) collect (some-datum (1- depth)))))
    (ecase (random (if (plusp depth) 11 7))
      (0 (- (random (ash 1 (random 200))) (random 1000)))
      (1 (pick (random 1f0) (random 1d9) (/ (random 99) 7) (complex (random 1d0) 1d0) (complex 1f0 2f0) (complex 1/2 3)))
      (2 (pick sb-ext:single-float-negative-infinity (- (pick sb-ext:double-float-positive-infinity)) nil t))
      (3 (some-character))
      ((4 5 6) (some-array))
      (7 (items))
      (8 (coerce (items) 'vector))
      (9 (let ((shared (some-array))) (list shared shared)))
      (10 (make-cell :left (some-datum (1- depth)) :weight (random 1d0) :count (random (ash 1 64)))))))

;; Numbers have no identity in print, so each counts wherever it stands.
(defun bytes-of (object seen)
  (if (or (symbolp object) (and (not (numberp object)) (gethash object seen)))
      0
      (+ (setf (gethash object seen) (sb-ext:primitive-object-size object))
         (loop for part in (typecase object
                             (cons (list (car object) (cdr object)))
                             (ratio (list (numerator object) (denominator object)))
                             ((complex rational) (list (realpart object) (imagpart object)))
                             (simple-vector (coerce object 'list))
                             (vector '())
                             (array (list (sb-ext:array-storage-vector object)))
                             (cell (list (cell-left object))))
               sum (bytes-of part seen)))))

(dotimes (i 600)
  (let ((datum (some-datum 3)))
    (format t "{\"bytes\":~D,\"codes\":[~{~D~^,~}]}~%" (bytes-of datum (make-hash-table :test 'eq))
            (map 'list #'char-code (write-to-string datum :readably t :circle t :pretty nil)))))

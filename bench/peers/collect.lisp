;;; sbcl --script collect.lisp tree|mixed N
;;; Prints the milliseconds of five full collections with the data live, each less the time of one with none.
(defstruct point x y)
(defvar *data* nil)

(defun tree (depth) (if (zerop depth) 0 (cons (tree (1- depth)) (tree (1- depth)))))

(defun mixed (count)
  (loop for i below count
        collect (vector (mod i 1000) (copy-seq "twelve chars") (make-point :x (mod i 1000) :y (float i 1d0)) 0)))

(defun now ()
  (multiple-value-bind (seconds microseconds) (sb-ext:get-time-of-day)
    (+ (* seconds 1000d0) (/ microseconds 1000d0))))

(defun five-collections ()
  (sb-ext:gc :full t)
  (loop repeat 5 collect (let ((start (now))) (sb-ext:gc :full t) (- (now) start))))

(let ((empty (third (sort (five-collections) #'<))))
  (destructuring-bind (kind size) (last sb-ext:*posix-argv* 2)
    (setf *data* (funcall (if (string= kind "tree") #'tree #'mixed) (parse-integer size))))
  (dolist (time (five-collections)) (format t "~,2f~%" (- time empty))))
